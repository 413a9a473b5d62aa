// Fits fault plans (faults/plan/fault_plan.h) to real processes and containers, which cannot suffer
// every kind of fault that the simulator can, and where a fault hits a whole process.

#ifndef EVENKEEL_FAULTS_CHAOS_PLAN_H_
#define EVENKEEL_FAULTS_CHAOS_PLAN_H_

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/layout.h"
#include "evenkeel/v1/faults.pb.h"

namespace evenkeel::chaos {

// What the cluster runs on.
enum class Backend { kProcesses, kContainers };

struct PlanRequest {
  // The kinds of fault, spelt as in a plan. The default is every kind that can be injected or, if
  // `seconds` is set, only kills.
  std::vector<std::string> kinds;
  // The plan has `count` faults or, if `seconds` is set, as many as begin within that time.
  int count = 20;
  std::optional<double> seconds;
  uint64_t seed = 0;
};

absl::StatusOr<v1::FaultPlan> DrawPlan(const PlanRequest& request, const launch::Layout& layout,
                                       Backend backend);

// Checks that the plan can run here. For a kind that cannot be injected, the InvalidArgument says
// what could. A join or a release takes all the agents of a process, and must be valid for them
// too.
absl::Status CheckRunnable(const v1::FaultPlan& plan, const launch::Layout& layout,
                           Backend backend);

// Takes the agents that are to join later off the layout's roster.
void RemoveJoinersFromRoster(const v1::FaultPlan& plan, launch::Layout& layout);

// Returns the agents that are released and never return.
std::set<std::string> Leavers(const v1::FaultPlan& plan, const launch::Layout& layout);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_PLAN_H_
