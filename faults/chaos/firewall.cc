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

// Dropping on arrival is silent. The sender's kernel would learn of a drop on departure.
constexpr char kEmptyChain[] =
    "add table ip chaos; add chain ip chaos arrivals { type filter hook input priority 0; }; "
    "flush chain ip chaos arrivals";
constexpr int kLots = 1000000;

bool Affects(const Fault& fault, const Subject& sender, const Subject& receiver) {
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

// nsenter gets the namespace as an open file, so that no reuse of an id can lead it elsewhere.
absl::StatusOr<Change> StartChange(const Subject& subject, const std::string& rules) {
  Change change{
      runtime::Descriptor(open(subject.process->Path("ns/net").c_str(), O_RDONLY | O_CLOEXEC))};
  if (!subject.process->running()) return Change();
  if (!change.network.ok()) return runtime::SystemFailure("enter the network of", subject.name);
  const std::string file = absl::StrCat("/proc/", getpid(), "/fd/", change.network.get());
  std::error_code error;
  if (std::filesystem::equivalent(file, "/proc/self/ns/net", error) || error) {
    return absl::FailedPreconditionError(subject.name + " has no network of its own");
  }
  EK_ASSIGN_OR_RETURN(change.tool, launch::Process::Start(
                                       {"nsenter", "--net=" + file, "nft", kEmptyChain + rules}));
  return change;
}

}  // namespace

std::string DropRules(const FaultList& faults, const std::vector<Subject>& subjects,
                      const std::vector<std::string>& addresses, size_t receiver) {
  std::string rules;
  for (const Fault* fault : faults) {
    std::vector<std::string> senders;
    for (size_t sender = 0; sender < subjects.size(); ++sender) {
      if (sender == receiver || addresses[sender].empty()) continue;
      if (Affects(*fault, subjects[sender], subjects[receiver])) {
        senders.push_back(addresses[sender]);
      }
    }
    const int64_t lost = fault->has_rate() ? std::lround(fault->rate() * kLots) : kLots;
    if (senders.empty() || lost == 0) continue;
    absl::StrAppend(&rules, "; add rule ip chaos arrivals ip saddr { ",
                    absl::StrJoin(senders, ", "), " }");
    if (lost < kLots) absl::StrAppend(&rules, " numgen random mod ", kLots, " < ", lost);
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

absl::Status Firewall::Apply(const FaultList& faults, const std::vector<Subject>& subjects,
                             const std::vector<std::string>& addresses) {
  std::vector<Change> changes;
  for (size_t index = 0; index < subjects.size(); ++index) {
    const Subject& subject = subjects[index];
    if (!subject.process) continue;
    const std::string rules = DropRules(faults, subjects, addresses, index);
    if (std::exchange(rules_[subject.name], rules) == rules) continue;
    EK_ASSIGN_OR_RETURN(changes.emplace_back(), StartChange(subject, rules));
  }
  for (const Change& change : changes) {
    if (change.tool) EK_RETURN_IF_ERROR(AwaitTool("nft in a container", *change.tool).status());
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::chaos
