// The rules for what a scenario says about the time after its first horizon. Each error is a
// FieldError.

#ifndef EVENKEEL_SOLVER_DEVICES_LATER_H_
#define EVENKEEL_SOLVER_DEVICES_LATER_H_

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::devices {

// `speed` and `rolling`.
absl::Status CheckRolling(const v1::Scenario& settings);

// The agent's `stale_after` and its window, and under `rolling: true` all of its data.
absl::Status CheckLater(const v1::Agent& agent, const v1::Scenario& settings);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_LATER_H_
