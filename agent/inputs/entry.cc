#include "agent/inputs/entry.h"

#include <algorithm>

#include "solver/allocation/storage.h"
#include "solver/base/errors.h"
#include "solver/devices/model.h"

namespace evenkeel::agent {
namespace {

bool HasRamps(const v1::Generator& generator) {
  return generator.has_ramp_up() || generator.has_ramp_down();
}

v1::Series Always(double value) {
  v1::Series series;
  series.add_values(value);
  return series;
}

void MendExportPrice(int periods, v1::Grid& grid) {
  v1::Series capped;
  for (int period = 0; period < periods; ++period) {
    capped.add_values(std::min(devices::At(grid.export_price(), period, 0),
                               devices::At(grid.import_price(), period, 0)));
  }
  *grid.mutable_export_price() = capped;
}

}  // namespace

bool HasState(const v1::Agent& entry) {
  return entry.has_battery() || entry.has_thermal() || entry.has_deferrable() ||
         HasRamps(entry.generator());
}

bool IsMeasurement(const v1::Agent& change) {
  return change.battery().has_initial() || change.thermal().has_initial() ||
         change.generator().has_initial() || change.deferrable().has_delivered() ||
         change.grid().has_initial_peak();
}

void SetStateAfter(const v1::Agent& entry, const math::Market& market, double x, double share,
                   v1::Agent& changes) {
  if (HasRamps(entry.generator())) {
    changes.mutable_generator()->set_initial(x);
  } else if (entry.grid().peak_price() > 0) {
    changes.mutable_grid()->set_initial_peak(std::max(entry.grid().initial_peak(), x));
  } else if (entry.has_deferrable()) {
    const double drawn = std::max(-x, 0.0) * share * market.period_hours;
    changes.mutable_deferrable()->set_delivered(entry.deferrable().delivered() + drawn);
  } else if (entry.has_battery() || entry.has_thermal()) {
    // Goals play no part in it, and may be what keeps the device from a plan.
    v1::Agent bare = entry;
    bare.clear_fallback();
    if (bare.has_thermal()) bare.mutable_thermal()->clear_min_temperature();
    const absl::StatusOr<math::Device> device = devices::MakeDevice(bare, market);
    if (!device.ok()) return;
    const double state = math::Storage::Of(*device, market)->StateAfter(x, share);
    if (entry.has_thermal()) {
      changes.mutable_thermal()->set_initial(state);
    } else {
      const v1::Battery& battery = entry.battery();
      const double capacity = battery.has_capacity() ? battery.capacity() : math::kInfinity;
      changes.mutable_battery()->set_initial(std::min(state, capacity));
    }
  }
}

bool HasCost(const v1::Agent& entry) {
  return entry.generator().has_cost() || entry.share().has_cost();
}

v1::Cost* CostIn(v1::Agent& entry) {
  if (!HasCost(entry)) return nullptr;
  return entry.has_share() ? entry.mutable_share()->mutable_cost()
                           : entry.mutable_generator()->mutable_cost();
}

const v1::Series& SeriesLeftOut(const std::string& path) {
  static const auto* const above_all = new v1::Series(Always(math::kInfinity));
  static const auto* const below_all = new v1::Series(Always(-math::kInfinity));
  static const auto* const zero = new v1::Series(Always(0));
  if (path.find(".max") != std::string::npos) return *above_all;
  return path == "share.min" || path == "thermal.min_temperature" ? *below_all : *zero;
}

bool MendRamps(const math::Market& market, v1::Agent& entry) {
  v1::Agent unbound = entry;
  unbound.clear_fallback();
  unbound.mutable_generator()->clear_initial();
  const absl::StatusOr<math::Device> device = devices::MakeDevice(unbound, market);
  if (!device.ok()) return false;
  v1::Generator& generator = *entry.mutable_generator();
  const double up = generator.has_ramp_up() ? generator.ramp_up() : math::kInfinity;
  const double down = generator.has_ramp_down() ? generator.ramp_down() : math::kInfinity;
  const math::Curve& first = device->curves.front();
  generator.set_initial(std::clamp(generator.initial(), first.min - up, first.max + down));
  return true;
}

absl::Status Mend(const math::Market& market, v1::Agent& entry, std::string& mended) {
  absl::Status status = devices::MakeDevice(entry, market).status();
  const auto note = [&](const char* change) {
    mended += std::string(mended.empty() ? "" : "; ") + change;
    status = devices::MakeDevice(entry, market).status();
  };
  if (FieldOf(status) == "grid.export_price") {
    MendExportPrice(market.periods, *entry.mutable_grid());
    note("its export_price is above its import_price in the horizon, and counts as equal there");
  } else if (FieldOf(status) == "generator" && entry.generator().has_initial() &&
             MendRamps(market, entry)) {
    note("its ramps cannot reach its limits in time, so its next step is larger than they allow");
  }
  if (FieldOf(status) == "fallback") {
    entry.clear_fallback();
    note("it cannot follow its fallback from its present state, so that is 0 for now");
  }
  return status;
}

void PinToFallback(v1::Agent& entry) {
  v1::Share pinned;
  if (entry.share().has_weight()) pinned.set_weight(entry.share().weight());
  *pinned.mutable_min() = *pinned.mutable_max() =
      entry.has_fallback() ? entry.fallback() : Always(0);
  *entry.mutable_share() = pinned;
}

}  // namespace evenkeel::agent
