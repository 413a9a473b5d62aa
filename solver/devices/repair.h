// What a running agent does when the passing of time has left its device without a model. A file
// with such data would be refused; here the agent has to go on. docs/guide/rolling.md lists the
// cases.

#ifndef EVENKEEL_SOLVER_DEVICES_REPAIR_H_
#define EVENKEEL_SOLVER_DEVICES_REPAIR_H_

#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"

namespace evenkeel::devices {

// Changes `agent` as little as gives it a model: first by its kind's repairs, and then by dropping
// a fallback that it can no longer follow. Appends a clause to `repairs` for each change. Returns
// the error of MakeDevice if the agent still has no model.
absl::Status Repair(const math::Market& market, v1::Agent& agent, std::string& repairs);

// Replaces the device by one whose only plan is the fallback, so that the others plan around it.
void PinToFallback(v1::Agent& agent);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_REPAIR_H_
