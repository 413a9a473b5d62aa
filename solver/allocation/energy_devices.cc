#include "solver/allocation/energy_devices.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "solver/allocation/offer.h"

namespace evenkeel::math {
namespace {

// The cost below * x for a negative x, and above * x for a positive one.
Cost Kinked(double below, double above) {
  if (below >= above) return Quadratic{.linear = above};
  const std::array<PiecewiseLinear::Point, 3> points = {{{-1, -below}, {0, 0}, {1, above}}};
  return *PiecewiseLinear::Through(points);
}

template <typename Kind>
Device Coupled(Device device, Kind kind) {
  device.coupling = std::make_shared<const Coupling>(Coupling{std::move(kind)});
  return device;
}

Device Repeated(const Curve& curve, size_t periods) {
  Device device;
  device.curves.assign(periods, curve);
  return device;
}

}  // namespace

absl::StatusOr<Device> WithRamps(Device generator, const Ramps& ramps) {
  if (std::isinf(ramps.up) && std::isinf(ramps.down)) return generator;
  // Narrow the limits to what some whole plan reaches, so that no x within them is a dead end. A
  // forward pass keeps what the ramps can reach, and a backward pass what they can go on from.
  auto& curves = generator.curves;
  Interval before = {ramps.initial.value_or(-kInfinity), ramps.initial.value_or(kInfinity)};
  for (size_t period = 0; period < curves.size(); ++period) {
    const Interval reach = {before.low - ramps.down, before.high + ramps.up};
    const Interval own = Offer(curves[period]).limits();
    const double gap = std::max(reach.low - own.high, own.low - reach.high);
    if (gap > 0 && gap > 1e-12 * std::abs(Clamp(reach.low, own))) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "in period %d its ramps reach only from %g to %g, but its limits are %g and %g", period,
          reach.low, reach.high, own.low, own.high));
    }
    before = {Clamp(reach.low, own), Clamp(reach.high, own)};
    curves[period].min = before.low;
    curves[period].max = before.high;
  }
  // If every step between the narrowed limits is allowed, the periods are independent after all.
  bool binding = false;
  for (size_t period = curves.size(); period-- > 1;) {
    const Curve& later = curves[period];
    Curve& curve = curves[period - 1];
    const Interval own = {curve.min, curve.max};
    curve.min = Clamp(later.min - ramps.up, own);
    curve.max = Clamp(later.max + ramps.down, own);
    binding |= later.max - curve.min > ramps.up || curve.max - later.min > ramps.down;
  }
  return binding ? Coupled(std::move(generator), ramps) : generator;
}

Device LoadDevice(std::span<const double> demand, std::span<const double> shed_price) {
  Device device;
  for (size_t period = 0; period < demand.size(); ++period) {
    Curve curve{.min = -demand[period], .max = -demand[period]};
    if (!shed_price.empty()) {
      curve.max = 0;
      curve.cost =
          Quadratic{.linear = shed_price[period], .constant = shed_price[period] * demand[period]};
    }
    device.curves.push_back(std::move(curve));
  }
  return device;
}

Device RenewableDevice(std::span<const double> available) {
  Device device;
  for (const double most : available) device.curves.push_back({.min = 0, .max = most});
  return device;
}

Device GridDevice(const GridTie& grid) {
  Device device;
  for (size_t period = 0; period < grid.import_price.size(); ++period) {
    // The price of a direction that is closed does not count.
    const double buy =
        (grid.max_import[period] > 0 ? grid.import_price : grid.export_price)[period];
    const double sell = grid.max_export[period] > 0 ? grid.export_price[period] : buy;
    device.curves.push_back({.min = -grid.max_export[period],
                             .max = grid.max_import[period],
                             .cost = Kinked(sell, buy)});
  }
  const PeakCharge peak{grid.peak_price, grid.initial_peak};
  return peak.price > 0 ? Coupled(std::move(device), peak) : device;
}

Device BatteryDevice(const Battery& battery, int periods) {
  const Curve curve{.min = -battery.max_charge,
                    .max = battery.max_discharge,
                    .cost = Kinked(-battery.wear_price, battery.wear_price)};
  return Coupled(Repeated(curve, periods), battery);
}

Device DeferrableDevice(const Deferrable& deferrable, int periods) {
  Device device = Repeated({.min = 0, .max = 0}, periods);
  for (int period = deferrable.start; period < deferrable.end; ++period) {
    device.curves[period].min = -deferrable.max_power;
  }
  return Coupled(std::move(device), deferrable);
}

Device ThermalDevice(Thermal thermal) {
  Device device = Repeated({.min = -thermal.max_power, .max = 0}, thermal.ambient.size());
  return Coupled(std::move(device), std::move(thermal));
}

}  // namespace evenkeel::math
