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

// The database and its log, as a crash would leave them. A reader of the original could wait for a
// lock of the stopped process, or mend what the process should have to mend.
absl::Status CopyStore(const fs::path& from, const fs::path& to) {
  for (const std::string& file :
       {std::string(storage::kStoreFile), absl::StrCat(storage::kStoreFile, "-wal")}) {
    std::error_code error;
    if (launch::Exists(from / file)) fs::copy_file(from / file, to / file, error);
    if (error) return launch::CannotWrite(to / file, error.value());
  }
  return absl::OkStatus();
}

void SignalAwake(const std::vector<Subject>& subjects, int signal) {
  for (const Subject& subject : subjects) {
    if (subject.process && !subject.paused) subject.process->Signal(signal);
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
  if (!audit.ok()) Violate(audit.message());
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

void Auditor::Killed(const Subject& subject) {
  AuditSetpoints();
  feed_.WriterDied(SetpointPipe(folder_, subject.name));
}

void Auditor::SwitchedOff(const Subject& subject) {
  for (const std::string& agent : subject.agents) setpoints_.SwitchOff(agent);
}

fs::path Auditor::CopyOf(const Subject& subject) const {
  return folder_ / "snapshot" / subject.name;
}

absl::Status Auditor::CopyStores(const std::vector<Subject>& subjects) const {
  for (const Subject& subject : subjects) {
    std::error_code ignored;
    fs::remove_all(CopyOf(subject), ignored);
    EK_RETURN_IF_ERROR(launch::MakeFolder(CopyOf(subject), launch::kPrivateFolder));
  }
  SignalAwake(subjects, SIGSTOP);
  const absl::Cleanup resume = [&] { SignalAwake(subjects, SIGCONT); };
  // Each store is copied at some time after all have stopped, which is as good as one instant.
  for (const Subject& subject : subjects) {
    if (subject.process) EK_RETURN_IF_ERROR(subject.process->AwaitStopped());
  }
  for (const Subject& subject : subjects) {
    EK_RETURN_IF_ERROR(CopyStore(subject.store, CopyOf(subject)));
  }
  return absl::OkStatus();
}

absl::Status Auditor::ReadCopy(Subject& subject) {
  absl::StatusOr<storage::Contents> read = storage::ReadStore(CopyOf(subject));
  const bool missing = absl::IsNotFound(read.status());
  if (read.ok()) {
    subject.store_lost = false;
    stored_.insert(subject.name);
  } else if (absl::IsUnavailable(read.status())) {
    return read.status();
  } else if (!subject.store_lost && (!missing || stored_.contains(subject.name))) {
    Violate(absl::StrCat("not conserved: no fault took the store of ", subject.name, ", but ",
                         read.status().message()));
  }
  storage::Contents contents = std::move(read).value_or(storage::Contents());
  if (subject.agents.empty())
    ledger_.Replace(runtime::kCoordinator, contents[runtime::kCoordinator]);
  for (const std::string& agent : subject.agents) ledger_.Replace(agent, contents[agent]);
  return absl::OkStatus();
}

absl::Status Auditor::AuditStores(std::vector<Subject>& subjects) {
  EK_RETURN_IF_ERROR(CopyStores(subjects));
  for (Subject& subject : subjects) EK_RETURN_IF_ERROR(ReadCopy(subject));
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
  counts.set_gifts(ledger_.gifts());
  return counts;
}

}  // namespace evenkeel::chaos
