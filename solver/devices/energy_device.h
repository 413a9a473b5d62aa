// The rules for the entries of energy devices. Each error is a FieldError, with a path that starts
// below the device.

#ifndef EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_
#define EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"

namespace evenkeel::devices {

// `curves` is the generator without its ramps.
absl::StatusOr<math::Device> AddRamps(const v1::Generator& entry, math::Device curves);
absl::StatusOr<math::Device> MakeLoad(const v1::Load& entry, const math::Market& market);
absl::StatusOr<math::Device> MakeRenewable(const v1::Renewable& entry, const math::Market& market);
absl::StatusOr<math::Device> MakeGridTie(const v1::Grid& entry, const math::Market& market);
absl::StatusOr<math::Device> MakeBattery(const v1::Battery& entry, const math::Market& market);
// The rule for a window as someone gives it.
absl::Status CheckWindow(const v1::Deferrable& entry, int periods, bool may_reach_past);
// Takes any window, and plans for the part that lies in the horizon.
absl::StatusOr<math::Device> MakeDeferrable(const v1::Deferrable& entry,
                                            const math::Market& market);
absl::StatusOr<math::Device> MakeThermal(const v1::Thermal& entry, const math::Market& market);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_
