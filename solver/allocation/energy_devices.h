// Builds the solver's models of energy devices from plain numbers. The numbers must be valid: the
// kinds in solver/devices/kinds check a scenario's messages and then call these. Lists have one
// value for each period. A device gets a coupling only where its periods really depend on each
// other.

#ifndef EVENKEEL_SOLVER_ALLOCATION_ENERGY_DEVICES_H_
#define EVENKEEL_SOLVER_ALLOCATION_ENERGY_DEVICES_H_

#include <span>

#include "absl/status/statusor.h"
#include "solver/allocation/coupling.h"
#include "solver/allocation/device.h"

namespace evenkeel::math {

// Adds ramps to a generator, whose weights are 1. InvalidArgument, naming the period, if no plan
// keeps both the ramps and the limits.
absl::StatusOr<Device> WithRamps(Device generator, const Ramps& ramps);

// `shed_price` is empty for a load that cannot be shed. If it can be, no demand may be negative.
Device LoadDevice(std::span<const double> demand, std::span<const double> shed_price);

// A source that is free up to `available`, which must not be negative.
Device RenewableDevice(std::span<const double> available);

// A tie to a wider grid. export_price <= import_price wherever both limits are positive. No limit
// is negative, and nor is the peak price. A missing limit is kInfinity.
struct GridTie {
  std::span<const double> import_price;
  std::span<const double> export_price;
  std::span<const double> max_import;
  std::span<const double> max_export;
  double peak_price = 0;
  double initial_peak = 0;
};
Device GridDevice(const GridTie& grid);

// coupling.h states what each of these structs must satisfy.
Device BatteryDevice(const Battery& battery, int periods);
Device DeferrableDevice(const Deferrable& deferrable, int periods);
Device ThermalDevice(Thermal thermal);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_ENERGY_DEVICES_H_
