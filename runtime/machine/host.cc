#include "runtime/machine/host.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solver/base/check.h"

namespace evenkeel::runtime {
namespace {

constexpr Duration kCommitRetry = std::chrono::milliseconds(500);
// Machines of one host can keep each other busy indefinitely. This limits the rounds of local
// messages in one Run, so that the host still gets to commit, send and receive.
constexpr int kMostRounds = 512;

}  // namespace

Host::Host(std::vector<std::unique_ptr<Machine>> machines, Store& store, EffectSink& sink)
    : store_(store), sink_(sink) {
  for (std::unique_ptr<Machine>& machine : machines) {
    const int index = static_cast<int>(slots_.size());
    const bool name_is_new = index_.emplace(machine->name(), index).second;
    EK_CHECK(name_is_new);
    slots_.push_back({.machine = std::move(machine)});
    Touch(index);
  }
}

void Host::Deliver(const v1::Envelope& envelope, Time now) {
  const auto found = index_.find(envelope.to());
  if (found == index_.end() || !store_status_.ok()) return;
  slots_[found->second].machine->Receive(envelope, now);
  Touch(found->second);
}

void Host::Disconnected(const std::string& to, const std::string& from, uint64_t session,
                        Time now) {
  const auto found = index_.find(to);
  if (found == index_.end() || !store_status_.ok()) return;
  slots_[found->second].machine->Disconnected(from, session, now);
  Touch(found->second);
}

void Host::Touch(const std::string& name) { Touch(index_.at(name)); }

void Host::Touch(int index) {
  if (!std::exchange(slots_[index].touched, true)) touched_.push_back(index);
}

Time Host::Run(Time now) {
  if (store_status_.ok()) {
    for (auto due = wakes_.begin(); due != wakes_.end() && due->first <= now; ++due) {
      Touch(due->second);
    }
    for (int round = 0; round < kMostRounds && !touched_.empty(); ++round) {
      const size_t first_send = effects_.sends.size();
      AdvanceTouched(now);
      DeliverLocally(first_send, /*committed=*/false, now);
    }
  }
  // Log lines promise nothing, so they need not wait for the commit.
  for (const LogLine& line : effects_.log) sink_.Log(line);
  effects_.log.clear();
  if (!Commit(now)) return retry_at_;

  // Nothing below may happen while a write is not durable.
  EK_CHECK(effects_.writes.empty() && store_status_.ok());
  for (const Publication& publication : effects_.setpoints) sink_.Publish(publication);
  effects_.setpoints.clear();
  DeliverLocally(0, /*committed=*/true, now);
  if (!effects_.sends.empty()) sink_.Send(effects_.sends);
  effects_.sends.clear();
  if (!touched_.empty()) return now;
  return wakes_.empty() ? kNever : wakes_.begin()->first;
}

void Host::AdvanceTouched(Time now) {
  for (const int index : touched_) {
    Slot& slot = slots_[index];
    slot.touched = false;
    const Time wake = slot.machine->Advance(now, effects_);
    if (wake == slot.wake) continue;
    // Reusing the set's node saves an allocation each time that a timer moves.
    auto node = wakes_.extract({slot.wake, index});
    slot.wake = wake;
    if (node.empty()) {
      wakes_.emplace(wake, index);
    } else {
      node.value().first = wake;
      wakes_.insert(std::move(node));
    }
  }
  touched_.clear();
  EK_CHECK(wakes_.size() <= slots_.size());
}

void Host::DeliverLocally(size_t first_send, bool committed, Time now) {
  // Machines only append to the effects.
  EK_CHECK(first_send <= effects_.sends.size());
  if (slots_.size() == 1) return;
  const auto delivered = [&](const Outgoing& outgoing) {
    if (!index_.contains(outgoing.envelope.to())) return false;
    if (!committed && outgoing.envelope.peer().has_given()) return false;
    Deliver(outgoing.envelope, now);
    return true;
  };
  std::vector<Outgoing>& sends = effects_.sends;
  const auto first = sends.begin() + static_cast<std::ptrdiff_t>(first_send);
  sends.erase(std::remove_if(first, sends.end(), delivered), sends.end());
}

bool Host::Commit(Time now) {
  if (effects_.writes.empty()) return true;
  if (now < retry_at_) return false;
  const absl::Status before = std::exchange(store_status_, store_.Commit(effects_.writes));
  if (store_status_.ok()) {
    if (!before.ok()) sink_.Log({Level::kInfo, "", "the store can be written again"});
    effects_.writes.clear();
    return true;
  }
  const std::string trouble = absl::StrCat("cannot write the store: ", store_status_.message());
  if (store_status_ != before) {
    sink_.Log({Level::kError, "", trouble + "; giving nothing until a write succeeds"});
  }
  // These notices bypass `effects_`, which is safe because they disclose no uncommitted state.
  std::vector<Outgoing> notices;
  for (const Slot& slot : slots_) {
    if (slot.machine->name() == kCoordinator) continue;
    notices.push_back({.envelope = slot.machine->HeaderToCoordinator()});
    notices.back().envelope.set_trouble(trouble);
  }
  if (!notices.empty()) sink_.Send(notices);
  retry_at_ = now + kCommitRetry;
  return false;
}

}  // namespace evenkeel::runtime
