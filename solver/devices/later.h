// Checks what a scenario says about the time after its first horizon. Each error is a FieldError.

#ifndef EVENKEEL_SOLVER_DEVICES_LATER_H_
#define EVENKEEL_SOLVER_DEVICES_LATER_H_

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::devices {

// Checks `speed`, and that it does not contradict `rolling`.
absl::Status CheckRolling(const v1::Scenario& settings);

// Checks the agent's `stale_after` and the rules that hold only for a file (Kind::Validate). Under
// `rolling: true` it also checks the data of all later periods.
absl::Status CheckLater(const v1::Agent& agent, const v1::Scenario& settings);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_LATER_H_
