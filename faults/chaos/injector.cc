#include "faults/chaos/injector.h"

#include <algorithm>
#include <csignal>
#include <fstream>
#include <utility>

#include "runtime/storage/format.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

namespace fs = std::filesystem;
using v1::Fault;

constexpr size_t kJunkBytes = 8192;

}  // namespace

bool Kills(const Fault& fault) {
  return fault.kind() == Fault::KIND_KILL || fault.kind() == Fault::KIND_LOSE_STORE ||
         fault.kind() == Fault::KIND_MOVE || fault.kind() == Fault::KIND_RELEASE;
}

Injector::Injector(const v1::FaultPlan& plan, Testbed& testbed, Auditor& auditor)
    : testbed_(testbed), auditor_(auditor), subjects_(testbed.subjects()) {
  for (const Fault& fault : plan.faults()) {
    if (fault.kind() == Fault::KIND_JOIN) active_.push_back(&fault);
  }
}

bool Injector::Under(Fault::Kind kind, const Subject& subject) const {
  return std::ranges::any_of(active_, [&](const Fault* fault) {
    return fault->kind() == kind && Targets(*fault, subject.agents);
  });
}

bool Injector::HeldDown(size_t index) const {
  const Subject& subject = subjects_[index];
  return leaving_.contains(index) || Under(Fault::KIND_JOIN, subject) ||
         std::ranges::any_of(active_, [&](const Fault* fault) {
           return Kills(*fault) && Targets(*fault, subject.agents);
         });
}

bool Injector::calm() const {
  return leaving_.empty() && std::ranges::none_of(active_, &Fault::has_duration);
}

std::set<std::string> Injector::Running() const {
  std::set<std::string> agents;
  for (const Subject& subject : subjects_) {
    if (subject.process) agents.insert(subject.agents.begin(), subject.agents.end());
  }
  return agents;
}

absl::Status Injector::Apply(const faults::FaultEvent& event) {
  const Fault& fault = *event.fault;
  if (!event.begins || fault.kind() == Fault::KIND_JOIN) {
    std::erase(active_, &fault);
    return Reconcile();
  }
  active_.push_back(&fault);
  for (size_t index = 0; Kills(fault) && index < subjects_.size(); ++index) {
    if (Targets(fault, subjects_[index].agents)) EK_RETURN_IF_ERROR(Strike(fault, index));
  }
  return Reconcile();
}

absl::Status Injector::Strike(const Fault& fault, size_t index) {
  Subject& subject = subjects_[index];
  if (subject.process) {
    if (!subject.process->running()) return absl::AbortedError(testbed_.Epitaph(index));
    EK_RETURN_IF_ERROR(subject.process->Kill());
    subject.process.reset();
    subject.paused = false;
    auditor_.Killed(subject);
  }
  if (fault.kind() == Fault::KIND_MOVE) testbed_.Move(index);
  if (fault.kind() == Fault::KIND_RELEASE) {
    auditor_.SwitchedOff(subject);
    leaving_.insert(index);
  }
  return fault.kind() == Fault::KIND_LOSE_STORE ? LoseStore(subject) : absl::OkStatus();
}

// By turns the files vanish, and are overwritten. The folder stays, since it may be a volume.
absl::Status Injector::LoseStore(Subject& subject) {
  subject.store_lost = true;
  const bool vanish = stores_lost_++ % 2 == 0;
  std::error_code error;
  std::vector<fs::path> files;
  for (const fs::path& file : fs::directory_iterator(subject.store, error)) files.push_back(file);
  for (const fs::path& file : files) {
    if (vanish) {
      if (!fs::remove(file, error)) return runtime::SystemFailure("remove", file);
    } else if (file.filename().string().starts_with(storage::kStoreFile)) {
      std::fstream stream(file, std::ios::in | std::ios::out | std::ios::binary);
      if (!(stream << std::string(kJunkBytes, '?') << std::flush)) {
        return runtime::SystemFailure("damage", file);
      }
    }
  }
  return absl::OkStatus();
}

absl::Status Injector::Reconcile() {
  std::vector<size_t> due;
  for (size_t index = 0; index < subjects_.size(); ++index) {
    if (!subjects_[index].process && !HeldDown(index)) due.push_back(index);
  }
  EK_RETURN_IF_ERROR(testbed_.Start(due));
  for (const size_t index : due) ++subjects_[index].starts;
  for (Subject& subject : subjects_) {
    if (!subject.process) continue;
    EK_RETURN_IF_ERROR(subject.process->SetDiskFull(Under(Fault::KIND_FULL_DISK, subject)));
    const bool paused = Under(Fault::KIND_PAUSE, subject);
    if (std::exchange(subject.paused, paused) != paused) {
      subject.process->Signal(paused ? SIGSTOP : SIGCONT);
    }
  }
  FaultList network = active_;
  std::erase_if(network, [](const Fault* fault) { return !faults::OnNetwork(*fault); });
  return testbed_.Disrupt(network);
}

absl::Status Injector::Operate(const v1::ClusterStatus& status, net::OperatorClient& client) {
  const faults::LedgerAudit& ledger = auditor_.ledger();
  const bool founded = ledger.ledger() != nullptr && ledger.ledger()->founded();
  bool through = false;
  for (size_t index = 0; index < subjects_.size(); ++index) {
    const Subject& subject = subjects_[index];
    // A coordinator that has lost its store expects again those that are released for good.
    if (!leaving_.contains(index) && !Under(Fault::KIND_RELEASE, subject)) continue;
    std::vector<std::string> listed;
    bool lingers = !founded;
    for (const v1::MemberStatus& member : status.members()) {
      if (std::ranges::count(subject.agents, member.name()) > 0) listed.push_back(member.name());
    }
    for (const std::string& agent : subject.agents) lingers |= ledger.Lists(agent);
    // A refusal only means that it is too early.
    if (!listed.empty()) client.Release(listed).IgnoreError();
    if (lingers || !listed.empty()) {
      leaving_.insert(index);
    } else {
      through |= leaving_.erase(index) > 0;
    }
  }
  return through ? Reconcile() : absl::OkStatus();
}

}  // namespace evenkeel::chaos
