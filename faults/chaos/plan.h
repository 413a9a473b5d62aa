// Fault plans as real processes and containers can take them.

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

enum class Stage { kProcesses, kContainers };

struct PlanRequest {
  // Names as in a plan. Default: every kind that the stage can do, or with `seconds` only kills.
  std::vector<std::string> kinds;
  // How many faults, unless `seconds` says for how long.
  int count = 20;
  std::optional<double> seconds;
  uint64_t seed = 0;
};

absl::StatusOr<v1::FaultPlan> DrawPlan(const PlanRequest& request, const launch::Layout& layout,
                                       Stage stage);

// InvalidArgument names a kind that the stage cannot do, and what can. A join or a release takes
// all the agents of a process, and must be valid for them too.
absl::Status CheckStaging(const v1::FaultPlan& plan, const launch::Layout& layout, Stage stage);

// Takes the agents that are to join off the roster.
void StrikeJoiners(const v1::FaultPlan& plan, launch::Layout& layout);

// The agents that are released for good.
std::set<std::string> Leavers(const v1::FaultPlan& plan, const launch::Layout& layout);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_PLAN_H_
