#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "faults/plan/fault_plan.h"

namespace evenkeel::faults {
namespace {

using v1::Fault;

// In seconds. Most interesting moments lie within this time after a fault has begun or ended.
constexpr double kBusySeconds = 0.03;

double Milliseconds(double seconds) { return std::round(seconds * 1000) / 1000; }

class Planner {
 public:
  Planner(const FaultDistribution& distribution, std::span<const std::string> agents,
          math::Random& random)
      : distribution_(distribution), agents_(agents), random_(random) {}

  v1::FaultPlan Draw() {
    v1::FaultPlan plan;
    // The tries are limited because earlier faults rule some draws out, and perhaps all of them.
    for (int tries = 0;
         plan.faults_size() < distribution_.count && tries < 20 * distribution_.count; ++tries) {
      Fault fault;
      fault.set_kind(distribution_.kinds[random_.Below(distribution_.kinds.size())]);
      DrawTargets(fault);
      DrawNumbers(fault);
      if (!Admit(fault)) continue;
      DrawTime(fault);
      *plan.add_faults() = fault;
    }
    return plan;
  }

 private:
  void DrawTargets(Fault& fault) {
    const Fault::Kind kind = fault.kind();
    const bool cut = kind == Fault::KIND_PARTITION || kind == Fault::KIND_ONE_WAY;
    if (OnNetwork(fault) && !cut && random_.Chance(0.7)) return;
    const bool agents_only =
        kind == Fault::KIND_JOIN || kind == Fault::KIND_RELEASE || kind == Fault::KIND_MOVE;
    fault.set_coordinator(!agents_only && random_.Chance(0.2));
    if (fault.coordinator() && (!cut || random_.Chance(0.4))) return;
    const int count = cut                   ? 1 + random_.Below((agents_.size() + 1) / 2)
                      : random_.Chance(0.2) ? 2
                                            : 1;
    std::set<std::string> names;
    for (int draw = 0; draw < count; ++draw) names.insert(agents_[random_.Below(agents_.size())]);
    fault.mutable_agents()->Add(names.begin(), names.end());
  }

  void DrawNumbers(Fault& fault) {
    const Fault::Kind kind = fault.kind();
    if (kind == Fault::KIND_LOSS || kind == Fault::KIND_REPEAT) {
      fault.set_rate(Milliseconds(random_.Uniform(0.05, 0.5)));
    }
    if (kind == Fault::KIND_DRIFT) fault.set_rate(Milliseconds(random_.Uniform(-0.25, 0.25)));
    if (kind == Fault::KIND_DELAY) {
      fault.set_delay(Milliseconds(random_.Chance(0.3) ? random_.Uniform(0.2, 3) : 0.05));
    }
    if (kind == Fault::KIND_JOIN || (kind == Fault::KIND_RELEASE && random_.Chance(0.3))) return;
    fault.set_duration(Milliseconds(random_.Chance(0.4)
                                        ? random_.Exponential(2 * kBusySeconds)
                                        : random_.Uniform(0, distribution_.longest)));
  }

  void DrawTime(Fault& fault) {
    if (random_.Chance(0.6)) {
      const double change = random_.Chance(0.5) ? last_begin_ : last_end_;
      last_begin_ = change + random_.Exponential(kBusySeconds);
    } else {
      last_begin_ += random_.Exponential(distribution_.gap);
    }
    fault.set_at(Milliseconds(last_begin_));
    last_end_ = last_begin_ + fault.duration();
  }

  // Returns whether the fault may join those drawn so far and, if so, takes note of it.
  bool Admit(const Fault& fault) {
    // A coordinator rebuilds a lost store from the roster, so it may overlook an agent that has
    // joined. It also knows only the ledger before its own, so the store may be lost only once.
    if (fault.kind() == Fault::KIND_LOSE_STORE && fault.coordinator()) {
      return !any_join_ && !std::exchange(ledger_lost_, true);
    }
    const bool join = fault.kind() == Fault::KIND_JOIN;
    if (!join && fault.kind() != Fault::KIND_RELEASE) return true;
    if (join && ledger_lost_) return false;
    std::set<std::string> absent = absent_;
    for (const std::string& name : fault.agents()) {
      if (!absent.insert(name).second && join) return false;
    }
    if (2 * absent.size() > agents_.size()) return false;
    absent_ = absent;
    any_join_ |= join;
    return true;
  }

  const FaultDistribution& distribution_;
  std::span<const std::string> agents_;
  math::Random& random_;
  double last_begin_ = 0;
  double last_end_ = 0;
  // The agents that join late or are released.
  std::set<std::string> absent_;
  bool any_join_ = false;
  bool ledger_lost_ = false;
};

}  // namespace

v1::FaultPlan RandomPlan(const FaultDistribution& distribution, std::span<const std::string> agents,
                         math::Random& random) {
  return Planner(distribution, agents, random).Draw();
}

}  // namespace evenkeel::faults
