// Reads, checks and draws fault plans. A plan lists which faults begin when and how long they last;
// proto/evenkeel/v1/faults.proto defines it. `simulate` and `chaos` take the same plans.

#ifndef EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_
#define EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/faults.pb.h"
#include "solver/random.h"

namespace evenkeel::faults {

// Checks a plan for a cluster of these agents. The InvalidArgument names the fault by its number,
// and then the field and the rule.
absl::Status CheckPlan(const v1::FaultPlan& plan, std::span<const std::string> agents);

// Reads a plan from a YAML or JSON file, and checks it.
absl::StatusOr<v1::FaultPlan> ReadPlan(const std::string& path,
                                       std::span<const std::string> agents);

// The parameters of a random plan.
struct FaultDistribution {
  // A kind that is listed twice is twice as likely.
  std::vector<v1::Fault::Kind> kinds;
  int count = 1;
  // In seconds: the mean wait between faults, and the longest duration of one.
  double gap = 0.5;
  double longest = 4;
};

// Draws a valid plan. Its faults overlap, and tend to come just after another has begun or ended,
// when the cluster is busiest. It stays within what docs/reference/promises.md covers.
v1::FaultPlan RandomPlan(const FaultDistribution& distribution, std::span<const std::string> agents,
                         math::Random& random);

// Adds up to `count` random updates of the scenario's devices and of its total, all within the
// first `seconds` of the plan.
void AddRandomUpdates(const v1::Scenario& scenario, int count, double seconds, math::Random& random,
                      v1::FaultPlan& plan);

// The beginning or the end of a fault, at `at` seconds from the start.
struct FaultEvent {
  double at = 0;
  const v1::Fault* fault = nullptr;
  bool begins = true;
};

// Returns the plan's events in order of time. They point into `plan`. A join has no end, and nor
// has a release without a duration.
std::vector<FaultEvent> Timeline(const v1::FaultPlan& plan);

// Whether the fault acts on messages rather than on processes.
bool OnNetwork(const v1::Fault& fault);

// Returns the kind as a file spells it, such as "lose_store".
std::string KindName(v1::Fault::Kind kind);

// Returns a phrase for a log, such as: kill "wind" for 1.5 s.
std::string Describe(const v1::Fault& fault);

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_
