// Updates from callers who know a device's field names but not its kind.
//
// `evenkeel set car initial=12` cannot tell whether `car` is a battery or a room, since only the
// agent holds its device. The caller therefore writes the fields into any kind that has them all
// and sets `any_device`, and the agent moves them to its own kind.

#ifndef EVENKEEL_SOLVER_DEVICES_ANY_DEVICE_H_
#define EVENKEEL_SOLVER_DEVICES_ANY_DEVICE_H_

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "evenkeel/v1/update.pb.h"

namespace evenkeel::devices {

// Returns `request` with its fields moved to the kind of device that `own` has. A request without
// `any_device` comes back unchanged. InvalidArgument if that kind lacks one of the fields, or has
// it with another type.
absl::StatusOr<v1::UpdateRequest> AimAt(v1::UpdateRequest request, const v1::Agent& own);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_ANY_DEVICE_H_
