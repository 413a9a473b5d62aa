// Carries a fault plan out in a simulated world, and plays the operator who sends updates and
// releases agents.

#ifndef EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_
#define EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_

#include <map>
#include <set>
#include <string>
#include <vector>

#include "faults/plan/fault_plan.h"
#include "faults/sim/world.h"

namespace evenkeel::sim {

// The options of a world in which the plan can run. With `share`, agents live in twos where the
// plan allows; a fault then meets both.
WorldOptions OptionsFor(const v1::FaultPlan& plan, const std::vector<std::string>& agents,
                        bool share);

class FaultInjector {
 public:
  // Starts the processes and schedules the faults from now. Both arguments must
  // outlive it, and it must last as long as the world runs.
  //
  // With `ambush`, half the faults wait a little for the moment at which an amount is under way.
  FaultInjector(World& world, const v1::FaultPlan& plan, bool ambush = false);

  // Whether every fault has ended, and every agent that is to return has done so.
  bool done() const { return pending_ == 0 && returning_.empty(); }
  // The agents that are switched off.
  bool IsOff(const std::string& agent) const { return off_.contains(agent); }

 private:
  std::vector<SimulatedNode*> Targets(const v1::Fault& fault);
  void Begin(const v1::Fault& fault);
  void End(const v1::Fault& fault);
  void Strike(SimulatedNode& node, const v1::Fault& fault);
  void Lift(SimulatedNode& node);
  void Operate();

  World& world_;
  int pending_ = 0;
  // For each agent, how many releases keep it off.
  std::map<std::string, int> off_;
  // Those whose release has ended. Each returns once the coordinator has let it go.
  std::multiset<std::string> returning_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_
