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
    : testbed_(testbed), auditor_(auditor), nodes_(testbed.nodes()) {
  for (const Fault& fault : plan.faults()) {
    if (fault.kind() == Fault::KIND_JOIN) active_.push_back(&fault);
  }
}

bool Injector::Under(Fault::Kind kind, const TestbedNode& node) const {
  return std::ranges::any_of(active_, [&](const Fault* fault) {
    return fault->kind() == kind && Targets(*fault, node.agents);
  });
}

bool Injector::HeldDown(size_t index) const {
  const TestbedNode& node = nodes_[index];
  return leaving_.contains(index) || Under(Fault::KIND_JOIN, node) ||
         std::ranges::any_of(active_, [&](const Fault* fault) {
           return Kills(*fault) && Targets(*fault, node.agents);
         });
}

bool Injector::calm() const {
  return leaving_.empty() && std::ranges::none_of(active_, &Fault::has_duration);
}

std::set<std::string> Injector::Running() const {
  std::set<std::string> agents;
  for (const TestbedNode& node : nodes_) {
    if (node.process) agents.insert(node.agents.begin(), node.agents.end());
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
  for (size_t index = 0; Kills(fault) && index < nodes_.size(); ++index) {
    if (Targets(fault, nodes_[index].agents)) EK_RETURN_IF_ERROR(KillNode(fault, index));
  }
  return Reconcile();
}

absl::Status Injector::KillNode(const Fault& fault, size_t index) {
  TestbedNode& node = nodes_[index];
  if (node.process) {
    if (!node.process->running()) return absl::AbortedError(testbed_.ExitReason(index));
    EK_RETURN_IF_ERROR(node.process->Kill());
    node.process.reset();
    node.paused = false;
    auditor_.Killed(node);
  }
  if (fault.kind() == Fault::KIND_MOVE) testbed_.Move(index);
  if (fault.kind() == Fault::KIND_RELEASE) {
    auditor_.SwitchedOff(node);
    leaving_.insert(index);
  }
  return fault.kind() == Fault::KIND_LOSE_STORE ? LoseStore(node) : absl::OkStatus();
}

// Alternates between deleting the files and overwriting them. The folder stays, since it may be a
// volume.
absl::Status Injector::LoseStore(TestbedNode& node) {
  node.store_lost = true;
  const bool vanish = stores_lost_++ % 2 == 0;
  std::error_code error;
  std::vector<fs::path> files;
  for (const fs::path& file : fs::directory_iterator(node.store, error)) files.push_back(file);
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
  for (size_t index = 0; index < nodes_.size(); ++index) {
    if (!nodes_[index].process && !HeldDown(index)) due.push_back(index);
  }
  EK_RETURN_IF_ERROR(testbed_.Start(due));
  for (const size_t index : due) ++nodes_[index].starts;
  for (TestbedNode& node : nodes_) {
    if (!node.process) continue;
    EK_RETURN_IF_ERROR(node.process->SetDiskFull(Under(Fault::KIND_FULL_DISK, node)));
    const bool paused = Under(Fault::KIND_PAUSE, node);
    if (std::exchange(node.paused, paused) != paused) {
      node.process->Signal(paused ? SIGSTOP : SIGCONT);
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
  for (size_t index = 0; index < nodes_.size(); ++index) {
    const TestbedNode& node = nodes_[index];
    // A release is watched for as long as it lasts, because a coordinator that has lost its store
    // expects the released agents again.
    if (!leaving_.contains(index) && !Under(Fault::KIND_RELEASE, node)) continue;
    std::vector<std::string> listed;
    bool lingers = !founded;
    for (const v1::MemberStatus& member : status.members()) {
      if (std::ranges::count(node.agents, member.name()) > 0) listed.push_back(member.name());
    }
    for (const std::string& agent : node.agents) lingers |= ledger.Lists(agent);
    // A refusal only means that it is too early, and the next call tries again.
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
