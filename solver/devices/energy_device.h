// The rules for the entries of energy devices. Each error is a FieldError, with a path that starts
// below the device.

#ifndef EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_
#define EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"

namespace evenkeel {

// `curves` is the generator without its ramps.
absl::StatusOr<Device> AddRamps(const v1::Generator& entry, Device curves);
absl::StatusOr<Device> MakeLoad(const v1::Load& entry, const Market& market);
absl::StatusOr<Device> MakeRenewable(const v1::Renewable& entry, const Market& market);
absl::StatusOr<Device> MakeGridTie(const v1::Grid& entry, const Market& market);
absl::StatusOr<Device> MakeBattery(const v1::Battery& entry, const Market& market);
// The rule for a window as someone gives it.
absl::Status CheckWindow(const v1::Deferrable& entry, int periods, bool may_reach_past);
// Takes any window, and plans for the part that lies in the horizon.
absl::StatusOr<Device> MakeDeferrable(const v1::Deferrable& entry, const Market& market);
absl::StatusOr<Device> MakeThermal(const v1::Thermal& entry, const Market& market);

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_DEVICES_ENERGY_DEVICE_H_
