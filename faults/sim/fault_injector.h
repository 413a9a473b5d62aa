// Carries out a fault plan (faults/plan/fault_plan.h) in the simulator. It also acts as the
// operator, who sends the plan's updates and releases the agents that are switched off.

#ifndef EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_
#define EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_

#include <map>
#include <set>
#include <string>
#include <vector>

#include "faults/plan/fault_plan.h"
#include "faults/sim/world.h"

namespace evenkeel::sim {

// Returns the options of a World in which the plan can run. With `share`, agents run two to a
// process, so that a fault of one hits both. Agents that join or are released always run alone.
WorldOptions OptionsFor(const v1::FaultPlan& plan, const std::vector<std::string>& agents,
                        bool share);

class FaultInjector {
 public:
  // Starts the processes and schedules the faults, with times counted from the present. `world` and
  // `plan` must outlive the injector, which must last as long as the world runs.
  //
  // With `align_with_gifts`, half the faults wait briefly for the moment at which an amount is in
  // transit, where bugs are most likely to show.
  FaultInjector(World& world, const v1::FaultPlan& plan, bool align_with_gifts = false);

  // Whether every fault has ended, and every agent that is to return has done so.
  bool done() const { return pending_ == 0 && returning_.empty(); }
  // Whether the agent is switched off by a release.
  bool IsOff(const std::string& agent) const { return off_.contains(agent); }

 private:
  std::vector<SimulatedNode*> Targets(const v1::Fault& fault);
  void Begin(const v1::Fault& fault);
  void End(const v1::Fault& fault);
  // Takes the process down, at once or in the middle of its next commit.
  void Crash(SimulatedNode& node, const v1::Fault& fault);
  // Removes one reason for the process to be down, and starts it if that was the last.
  void AllowStart(SimulatedNode& node);
  // Acts as the operator, at regular intervals: asks for releases, and restarts the agents that
  // return.
  void Operate();

  World& world_;
  // How many scheduled events of the plan have yet to happen.
  int pending_ = 0;
  // For each agent, how many releases keep it off.
  std::map<std::string, int> off_;
  // The agents whose release has ended. Each restarts once the coordinator has removed it.
  std::multiset<std::string> returning_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_FAULT_INJECTOR_H_
