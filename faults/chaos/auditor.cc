#include "faults/chaos/auditor.h"

#include <algorithm>
#include <csignal>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "deploy/launch/files.h"
#include "formats/message_text.h"
#include "runtime/machine/machine.h"
#include "runtime/net/system.h"
#include "runtime/storage/sqlite_store.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

namespace fs = std::filesystem;

bool Claims(const v1::Result& result) {
  return result.status() == v1::STATUS_OPTIMAL || result.status() == v1::STATUS_NEAR_OPTIMAL ||
         result.status() == v1::STATUS_SHORTFALL;
}

// Copies the database and its write-ahead log, as a crash would leave them. Reading the original
// could wait for a lock that the suspended process holds, or repair what that process should have
// to repair itself.
absl::Status CopyStore(const fs::path& from, const fs::path& to) {
  for (const std::string& file :
       {std::string(storage::kStoreFile), absl::StrCat(storage::kStoreFile, "-wal")}) {
    std::error_code error;
    if (launch::Exists(from / file)) fs::copy_file(from / file, to / file, error);
    if (error) return launch::CannotWrite(to / file, error.value());
  }
  return absl::OkStatus();
}

void SignalAwake(const std::vector<TestbedNode>& nodes, int signal) {
  for (const TestbedNode& node : nodes) {
    if (node.process && !node.paused) node.process->Signal(signal);
  }
}

}  // namespace

Auditor::Auditor(const problems::Input& input, fs::path folder)
    : folder_(std::move(folder)),
      published_(folder_ / "setpoints.jsonl"),
      setpoints_(input),
      results_(input) {
  counts_.set_snapshots(0);
  counts_.set_sums(0);
  counts_.set_setpoints(0);
  counts_.set_claims(0);
}

absl::Status Auditor::Listen(const launch::Layout& layout) {
  for (const launch::HostLayout& host : layout.hosts) {
    EK_RETURN_IF_ERROR(feed_.Add(SetpointPipe(folder_, host.name)));
  }
  return absl::OkStatus();
}

bool Auditor::Holds(const absl::Status& audit) {
  if (!audit.ok()) AddViolation(audit.message());
  return audit.ok();
}

void Auditor::AuditSetpoints() {
  if (!setpoints_hold_) return;
  setpoints_hold_ =
      Holds(feed_.Drain(runtime::ToSeconds(net::Uptime()), [this](const v1::Setpoint& setpoint) {
        counts_.set_setpoints(counts_.setpoints() + 1);
        published_.Write(formats::ToJson(setpoint));
        return setpoints_.Publish(setpoint);
      }));
}

void Auditor::Killed(const TestbedNode& node) {
  AuditSetpoints();
  feed_.WriterDied(SetpointPipe(folder_, node.name));
}

void Auditor::SwitchedOff(const TestbedNode& node) {
  for (const std::string& agent : node.agents) setpoints_.SwitchOff(agent);
}

fs::path Auditor::CopyOf(const TestbedNode& node) const { return folder_ / "snapshot" / node.name; }

absl::Status Auditor::CopyStores(const std::vector<TestbedNode>& nodes) const {
  for (const TestbedNode& node : nodes) {
    std::error_code ignored;
    fs::remove_all(CopyOf(node), ignored);
    EK_RETURN_IF_ERROR(launch::MakeFolder(CopyOf(node), launch::kPrivateFolder));
  }
  SignalAwake(nodes, SIGSTOP);
  const absl::Cleanup resume = [&] { SignalAwake(nodes, SIGCONT); };
  // No store changes once all processes have stopped, so the copies together show one instant.
  for (const TestbedNode& node : nodes) {
    if (node.process) EK_RETURN_IF_ERROR(node.process->AwaitStopped());
  }
  for (const TestbedNode& node : nodes) {
    EK_RETURN_IF_ERROR(CopyStore(node.store, CopyOf(node)));
  }
  return absl::OkStatus();
}

absl::Status Auditor::ReadCopy(TestbedNode& node) {
  absl::StatusOr<storage::Contents> read = storage::ReadStore(CopyOf(node));
  const bool missing = absl::IsNotFound(read.status());
  if (read.ok()) {
    node.store_lost = false;
    stored_.insert(node.name);
  } else if (absl::IsUnavailable(read.status())) {
    return read.status();
  } else if (!node.store_lost && (!missing || stored_.contains(node.name))) {
    AddViolation(absl::StrCat("not conserved: no fault took the store of ", node.name, ", but ",
                              read.status().message()));
  }
  storage::Contents contents = std::move(read).value_or(storage::Contents());
  if (node.agents.empty()) ledger_.Replace(runtime::kCoordinator, contents[runtime::kCoordinator]);
  for (const std::string& agent : node.agents) ledger_.Replace(agent, contents[agent]);
  return absl::OkStatus();
}

absl::Status Auditor::AuditStores(std::vector<TestbedNode>& nodes) {
  EK_RETURN_IF_ERROR(CopyStores(nodes));
  for (TestbedNode& node : nodes) EK_RETURN_IF_ERROR(ReadCopy(node));
  counts_.set_snapshots(counts_.snapshots() + 1);
  if (Holds(ledger_.Check()) && ledger_.Quiet()) {
    counts_.set_sums(counts_.sums() + 1);
    Holds(ledger_.CheckSum());
  }
  return absl::OkStatus();
}

void Auditor::AuditClaim(const v1::ClusterStatus& status) {
  if (!Claims(status.result())) return;
  v1::ClusterStatus claim;
  *claim.mutable_result() = status.result();
  *claim.mutable_held_back() = status.held_back();
  claim.mutable_result()->clear_counts();
  if (const std::string text = claim.SerializeAsString();
      std::exchange(last_claim_, text) == text) {
    return;
  }
  counts_.set_claims(counts_.claims() + 1);
  Holds(results_.Check(status));
}

bool Auditor::Certified(const v1::ClusterStatus& status,
                        const std::set<std::string>& agents) const {
  const auto& plans = status.result().agents();
  if (!Claims(status.result()) || plans.size() != agents.size() ||
      status.members_size() != plans.size()) {
    return false;
  }
  return std::ranges::equal(
      plans, status.members(), [&](const v1::AgentPlan& plan, const v1::MemberStatus& member) {
        if (!agents.contains(plan.name())) return false;
        const auto& x = setpoints_.Last(plan.name()).x();
        return member.state() == v1::MemberStatus::STATE_WAITING ? x.empty()
                                                                 : std::ranges::equal(x, plan.x());
      });
}

v1::ChaosReport::Audits Auditor::counts() const {
  v1::ChaosReport::Audits counts = counts_;
  counts.set_gifts(ledger_.transfers());
  return counts;
}

}  // namespace evenkeel::chaos
