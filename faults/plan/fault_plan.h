// Fault plans, as `simulate` and `chaos` share them. See proto/evenkeel/v1/faults.proto.

#ifndef EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_
#define EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/faults.pb.h"
#include "solver/random.h"

namespace evenkeel::faults {

// InvalidArgument names the fault by its number, the field and the rule.
absl::Status CheckPlan(const v1::FaultPlan& plan, std::span<const std::string> agents);

// Reads and checks a YAML or JSON file.
absl::StatusOr<v1::FaultPlan> ReadPlan(const std::string& path,
                                       std::span<const std::string> agents);

// What random plans are drawn from.
struct FaultMenu {
  // A kind that is listed twice is twice as likely.
  std::vector<v1::Fault::Kind> kinds;
  int count = 1;
  // In seconds: the mean wait between faults, and the longest fault.
  double gap = 0.5;
  double longest = 4;
};

// A valid plan. Faults overlap, and tend to come just after another has begun or ended, when the
// cluster is busiest. It keeps to what the promises cover: see docs/reference/promises.md.
v1::FaultPlan RandomPlan(const FaultMenu& menu, std::span<const std::string> agents,
                         math::Random& random);

// Adds up to `count` updates of the scenario's devices and its total, within that many seconds.
void AddRandomUpdates(const v1::Scenario& scenario, int count, double seconds, math::Random& random,
                      v1::FaultPlan& plan);

// A fault's beginning or its end.
struct FaultEvent {
  double at = 0;
  const v1::Fault* fault = nullptr;
  bool begins = true;
};

// In order of time. A join has no end, and nor has a release without a duration.
std::vector<FaultEvent> Timeline(const v1::FaultPlan& plan);

// Whether the fault acts on messages rather than on processes.
bool OnNetwork(const v1::Fault& fault);

// As in a file: "lose_store".
std::string KindName(v1::Fault::Kind kind);

// Such as: kill "wind" for 1.5 s.
std::string Describe(const v1::Fault& fault);

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_PLAN_FAULT_PLAN_H_
