// Applies one update to an agent's InputsRecord. The update is tried on a copy, which is returned
// only if the device that results keeps every rule of a scenario.

#ifndef EVENKEEL_AGENT_INPUTS_APPLY_UPDATE_H_
#define EVENKEEL_AGENT_INPUTS_APPLY_UPDATE_H_

#include <functional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "agent/inputs/device_builder.h"
#include "evenkeel/v1/store.pb.h"
#include "evenkeel/v1/update.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::agent {

// What the agent knows at the instant at which it takes an update.
struct UpdateContext {
  // The time in periods since the cluster's period 0 began, and on the wall clock.
  double moment = 0;
  runtime::WallTime wall{0};
  // The x that the device is following.
  double x = 0;
  // A final check of the device that would result, for rules that only the caller knows.
  std::function<absl::Status(const v1::Agent&)> check;
};

// Returns `record` with the update applied. Its revision and its log of answers are left to the
// caller. The error is InvalidArgument and names the agent.
absl::StatusOr<v1::InputsRecord> ApplyUpdate(const DeviceBuilder& builder,
                                             const v1::InputsRecord& record,
                                             const v1::UpdateRequest& request,
                                             const UpdateContext& context);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_INPUTS_APPLY_UPDATE_H_
