// Checks the messages of a scenario and turns them into the solver's types. This is the header for
// callers; what differs between kinds of device is behind the interface in kind.h.

#ifndef EVENKEEL_SOLVER_DEVICES_MODEL_H_
#define EVENKEEL_SOLVER_DEVICES_MODEL_H_

#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"
#include "solver/devices/curves.h"         // IWYU pragma: export
#include "solver/devices/device_fields.h"  // IWYU pragma: export
#include "solver/devices/series.h"         // IWYU pragma: export
#include "solver/devices/topology.h"       // IWYU pragma: export

namespace evenkeel::devices {

inline constexpr size_t kMostNameBytes = 256;

// The scenario's settings that all agents share, with defaults for those left out.
math::Market MakeMarket(const v1::Scenario& scenario);

// InvalidArgument unless the name is printable UTF-8, not blank, and at most kMostNameBytes long.
absl::Status CheckName(std::string_view name);

// Checks the agent's device and its fallback, and returns the device's model. The error is
// InvalidArgument, and names the agent, the field and the rule.
absl::StatusOr<math::Device> MakeDevice(const v1::Agent& agent, const math::Market& market);

// As MakeDevice, but ignores the fallback, and the error does not name the agent.
absl::StatusOr<math::Device> MakeBareDevice(const v1::Agent& agent, const math::Market& market);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_MODEL_H_
