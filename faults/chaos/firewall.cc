#include "faults/chaos/firewall.h"

#include <fcntl.h>

#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "faults/chaos/tool.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

using v1::Fault;

// Packets are dropped on arrival because that is silent. The sender's kernel would learn of a drop
// on departure.
constexpr char kEmptyChain[] =
    "add table ip chaos; add chain ip chaos arrivals { type filter hook input priority 0; }; "
    "flush chain ip chaos arrivals";
constexpr int kRateScale = 1000000;

bool Affects(const Fault& fault, const TestbedNode& sender, const TestbedNode& receiver) {
  const bool from = Targets(fault, sender.agents);
  const bool to = Targets(fault, receiver.agents);
  if (fault.kind() == Fault::KIND_PARTITION) return from != to;
  if (fault.kind() == Fault::KIND_ONE_WAY) return from && !to;
  return from || to || (fault.agents().empty() && !fault.coordinator());
}

struct Change {
  runtime::Descriptor network;
  std::unique_ptr<launch::Process> tool;
};

// nsenter is given the namespace as an open file, so that a reused pid cannot lead it to another.
absl::StatusOr<Change> StartChange(const TestbedNode& node, const std::string& rules) {
  Change change{
      runtime::Descriptor(open(node.process->Path("ns/net").c_str(), O_RDONLY | O_CLOEXEC))};
  if (!node.process->running()) return Change();
  if (!change.network.ok()) return runtime::SystemFailure("enter the network of", node.name);
  const std::string file = absl::StrCat("/proc/", getpid(), "/fd/", change.network.get());
  std::error_code error;
  if (std::filesystem::equivalent(file, "/proc/self/ns/net", error) || error) {
    return absl::FailedPreconditionError(node.name + " has no network of its own");
  }
  EK_ASSIGN_OR_RETURN(change.tool, launch::Process::Start(
                                       {"nsenter", "--net=" + file, "nft", kEmptyChain + rules}));
  return change;
}

}  // namespace

std::string DropRules(const FaultList& faults, const std::vector<TestbedNode>& nodes,
                      const std::vector<std::string>& addresses, size_t receiver) {
  std::string rules;
  for (const Fault* fault : faults) {
    std::vector<std::string> senders;
    for (size_t sender = 0; sender < nodes.size(); ++sender) {
      if (sender == receiver || addresses[sender].empty()) continue;
      if (Affects(*fault, nodes[sender], nodes[receiver])) {
        senders.push_back(addresses[sender]);
      }
    }
    const int64_t lost = fault->has_rate() ? std::lround(fault->rate() * kRateScale) : kRateScale;
    if (senders.empty() || lost == 0) continue;
    absl::StrAppend(&rules, "; add rule ip chaos arrivals ip saddr { ",
                    absl::StrJoin(senders, ", "), " }");
    if (lost < kRateScale) absl::StrAppend(&rules, " numgen random mod ", kRateScale, " < ", lost);
    rules += " drop";
  }
  return rules;
}

absl::Status Firewall::CheckTools() {
  for (const char* tool : {"nft", "nsenter"}) {
    if (const absl::Status status = RunTool({tool, "--version"}).status(); !status.ok()) {
      return absl::UnavailableError(
          absl::StrCat("faults of the network need nft and nsenter, from the packages nftables "
                       "and util-linux: ",
                       status.message()));
    }
  }
  return absl::OkStatus();
}

absl::Status Firewall::Apply(const FaultList& faults, const std::vector<TestbedNode>& nodes,
                             const std::vector<std::string>& addresses) {
  std::vector<Change> changes;
  for (size_t index = 0; index < nodes.size(); ++index) {
    const TestbedNode& node = nodes[index];
    if (!node.process) continue;
    const std::string rules = DropRules(faults, nodes, addresses, index);
    if (std::exchange(rules_[node.name], rules) == rules) continue;
    EK_ASSIGN_OR_RETURN(changes.emplace_back(), StartChange(node, rules));
  }
  for (const Change& change : changes) {
    if (change.tool) EK_RETURN_IF_ERROR(AwaitTool("nft in a container", *change.tool).status());
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::chaos
