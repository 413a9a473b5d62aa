#include "faults/sim/fault_injector.h"

#include <algorithm>

namespace evenkeel::sim {
namespace {

using v1::Fault;

constexpr runtime::Duration kOperatorPace = std::chrono::milliseconds(100);
// In seconds: how long a kill may wait for its process to reach a commit.
constexpr double kLongestCrashWait = 0.1;
// In seconds: how long a fault may wait for a gift.
constexpr double kLongestGiftWait = 0.5;

}  // namespace

WorldOptions OptionsFor(const v1::FaultPlan& plan, const std::vector<std::string>& agents,
                        bool share) {
  WorldOptions options;
  if (plan.has_period_seconds()) options.period_seconds = plan.period_seconds();
  std::set<std::string> alone;
  for (const Fault& fault : plan.faults()) {
    if (fault.kind() != Fault::KIND_JOIN && fault.kind() != Fault::KIND_RELEASE) continue;
    for (const std::string& name : fault.agents()) {
      alone.insert(name);
      if (fault.kind() == Fault::KIND_JOIN) options.joiners.push_back(name);
    }
  }
  bool has_room = false;
  for (const std::string& name : agents) {
    const bool shares = share && !alone.contains(name);
    if (!shares || !has_room) options.processes.emplace_back();
    options.processes.back().push_back(name);
    has_room = shares && !has_room;
  }
  return options;
}

FaultInjector::FaultInjector(World& world, const v1::FaultPlan& plan, bool align_with_gifts)
    : world_(world) {
  // The processes start at slightly different times, the coordinator first.
  for (SimulatedNode& node : world.nodes()) {
    ++node.down_count;
    const double wait = node.index() == 0 ? 1e-6 : world.random().Uniform(1e-6, 0.002);
    world.After(runtime::FromSeconds(wait), [this, &node] { AllowStart(node); });
  }
  for (const faults::FaultEvent& event : faults::Timeline(plan)) {
    const Fault& fault = *event.fault;
    ++pending_;
    if (fault.kind() == Fault::KIND_JOIN) {
      for (SimulatedNode* node : Targets(fault)) ++node->down_count;
    }
    std::function<void()> action = [this, event] {
      --pending_;
      world_.Trace((event.begins ? "FAULT BEGINS: " : "FAULT ENDS: ") +
                   faults::Describe(*event.fault));
      event.begins ? Begin(*event.fault) : End(*event.fault);
    };
    const double slack = fault.has_duration() ? fault.duration() / 2 : kLongestGiftWait;
    if (align_with_gifts && event.begins && slack > 0 && world.random().Chance(0.5)) {
      action = [this, slack, action] {
        world_.AfterNextGift(runtime::FromSeconds(std::min(slack, kLongestGiftWait)), action);
      };
    }
    world.After(runtime::FromSeconds(event.at), std::move(action));
  }
  for (const v1::FaultPlan::Update& update : plan.updates()) {
    ++pending_;
    world.After(runtime::FromSeconds(update.at()), [this, &update] {
      --pending_;
      world_.Update(update.set(), update.direct());
    });
  }
  Operate();
}

std::vector<SimulatedNode*> FaultInjector::Targets(const Fault& fault) {
  std::vector<SimulatedNode*> targets;
  if (fault.coordinator()) targets.push_back(&world_.nodes().front());
  for (const std::string& name : fault.agents()) {
    SimulatedNode* node = &world_.NodeOf(name);
    if (std::ranges::count(targets, node) == 0) targets.push_back(node);
  }
  return targets;
}

void FaultInjector::Begin(const Fault& fault) {
  world_.checker().FaultsBegan();
  if (faults::OnNetwork(fault)) {
    std::vector<bool> targets(world_.nodes().size());
    for (const SimulatedNode* node : Targets(fault)) targets[node->index()] = true;
    world_.network().Begin(fault, std::move(targets));
    return;
  }
  for (SimulatedNode* node : Targets(fault)) {
    if (fault.kind() == Fault::KIND_PAUSE) {
      ++node->pauses;
    } else if (fault.kind() == Fault::KIND_FULL_DISK) {
      ++node->disk_faults;
    } else if (fault.kind() == Fault::KIND_DRIFT) {
      node->ScaleClock(1 + fault.rate(), world_.now());
      world_.Resume(*node);
    } else if (fault.kind() == Fault::KIND_JOIN) {
      AllowStart(*node);
    } else {
      Crash(*node, fault);
    }
  }
}

void FaultInjector::Crash(SimulatedNode& node, const Fault& fault) {
  ++node.down_count;
  const auto crash_point = static_cast<SimulatedNode::CrashPoint>(world_.random().Below(4));
  if (fault.kind() == Fault::KIND_KILL && crash_point != SimulatedNode::CrashPoint::kNone &&
      node.host() != nullptr) {
    node.set_crash_point(crash_point);
    world_.After(runtime::FromSeconds(std::min(kLongestCrashWait, fault.duration() * 0.4)),
                 [this, &node] {
                   if (node.down_count > 0) world_.Kill(node);
                 });
    return;
  }
  world_.Kill(node);
  if (fault.kind() == Fault::KIND_LOSE_STORE) world_.WipeDisk(node);
  if (fault.kind() == Fault::KIND_MOVE) node.Move();
  if (fault.kind() == Fault::KIND_RELEASE) {
    ++off_[node.names().front()];
    world_.checker().SwitchedOff(node.names().front());
  }
}

void FaultInjector::End(const Fault& fault) {
  if (faults::OnNetwork(fault)) {
    world_.network().End(fault);
    return;
  }
  for (SimulatedNode* node : Targets(fault)) {
    if (fault.kind() == Fault::KIND_PAUSE) {
      --node->pauses;
      world_.Resume(*node);
    } else if (fault.kind() == Fault::KIND_FULL_DISK) {
      --node->disk_faults;
    } else if (fault.kind() == Fault::KIND_DRIFT) {
      node->ScaleClock(1 / (1 + fault.rate()), world_.now());
      world_.Resume(*node);
    } else if (fault.kind() == Fault::KIND_RELEASE) {
      returning_.insert(node->names().front());
    } else {
      world_.Kill(*node);
      AllowStart(*node);
    }
  }
}

void FaultInjector::AllowStart(SimulatedNode& node) {
  if (--node.down_count == 0) world_.Start(node);
}

void FaultInjector::Operate() {
  world_.After(kOperatorPace, [this] { Operate(); });
  const faults::LedgerAudit& ledger = world_.checker().ledger();
  // The coordinator expects an agent that is on its roster and has not been excused.
  const auto& roster = world_.roster().scenario.agents();
  for (auto entry = off_.begin(); entry != off_.end();) {
    const std::string name = entry->first;
    const v1::LedgerRecord* record = ledger.ledger();
    const bool expected = record == nullptr || !record->founded() ||
                          (std::ranges::count(roster, name, &v1::Agent::name) > 0 &&
                           std::ranges::count(record->excused(), name) == 0);
    // A refusal only means that it is too early, and the next call tries again.
    const bool lingers = expected || ledger.Lists(name);
    if (lingers) world_.Release({name}).IgnoreError();
    if (lingers || !returning_.contains(name)) {
      ++entry;
      continue;
    }
    returning_.erase(returning_.find(name));
    entry = --entry->second == 0 ? off_.erase(entry) : std::next(entry);
    AllowStart(world_.NodeOf(name));
  }
}

}  // namespace evenkeel::sim
