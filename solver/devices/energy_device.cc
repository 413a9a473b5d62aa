#include "solver/devices/energy_device.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/allocation/energy_devices.h"
#include "solver/allocation/offer.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {
namespace {

// What a field may hold.
struct Allowed {
  double least;
  double most;
  const char* rule;
};

// Core reads an amount of kNoLimit or more as none at all.
constexpr double kLargestAmount = math::kNoLimit / 10;
constexpr Allowed kAnyAmount = {-kLargestAmount, kLargestAmount, "be within ±1e19"};
constexpr Allowed kNotNegative = {0, kLargestAmount, "be between 0 and 1e19"};
constexpr Allowed kUpperLimit = {0, math::kInfinity, "not be negative"};
constexpr Allowed kEfficiency = {1e-6, 1, "be above 0 and at most 1, such as 0.95 for 95%"};
constexpr Allowed kBandBottom = {-math::kInfinity, kLargestAmount, "be at most 1e19"};
constexpr Allowed kBandTop = {-kLargestAmount, math::kInfinity, "be at least -1e19"};
constexpr std::nullopt_t kRequired = std::nullopt;

absl::Status Broken(std::string_view field, double value, const std::string& rule) {
  return FieldError(field, absl::StrCat("is ", NumberText(value), ", but must ", rule));
}

// Reads an entry's fields by name and keeps the first error, so that a device reads as a table.
class EntryFields {
 public:
  EntryFields(const google::protobuf::Message& entry, int periods)
      : entry_(entry), periods_(periods) {}

  double Number(const char* name, const Allowed& allowed, std::optional<double> absent) {
    const auto* field = Given(name, absent);
    if (field == nullptr) return absent.value_or(0);
    double value = entry_.GetReflection()->GetDouble(entry_, field);
    status_.Update(Admit(name, allowed, value));
    return value;
  }

  std::vector<double> Series(const char* name, const Allowed& allowed,
                             std::optional<double> absent) {
    const auto* field = Given(name, absent);
    if (field == nullptr) return Expand(v1::Series(), periods_, absent.value_or(0));
    const auto& series =
        static_cast<const v1::Series&>(entry_.GetReflection()->GetMessage(entry_, field));
    status_.Update(CheckLength(series, periods_, name));
    if (!status_.ok()) return {};
    std::vector<double> values = Expand(series, periods_, absent.value_or(0));
    for (int period = 0; period < periods_ && status_.ok(); ++period) {
      status_ = InPeriod(Admit(name, allowed, values[period]), period, series.values_size());
    }
    return values;
  }

  const absl::Status& status() const { return status_; }

 private:
  const google::protobuf::FieldDescriptor* Given(const char* name, std::optional<double> absent) {
    const auto* field = entry_.GetDescriptor()->FindFieldByName(name);
    if (entry_.GetReflection()->HasField(entry_, field)) return field;
    if (!absent) status_.Update(FieldError(name, "is missing, and has no default"));
    return nullptr;
  }

  static absl::Status Admit(const char* name, const Allowed& allowed, double& value) {
    const bool within = value >= allowed.least && value <= allowed.most;
    if (!within) return Broken(name, value, allowed.rule);
    if (std::abs(value) >= math::kNoLimit) value = std::copysign(math::kInfinity, value);
    return absl::OkStatus();
  }

  const google::protobuf::Message& entry_;
  int periods_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<math::Device> AddRamps(const v1::Generator& entry, math::Device curves) {
  if (!entry.has_ramp_up() && !entry.has_ramp_down() && !entry.has_initial()) return curves;
  EntryFields fields(entry, 1);
  math::Ramps ramps = {.up = fields.Number("ramp_up", kUpperLimit, math::kInfinity),
                       .down = fields.Number("ramp_down", kUpperLimit, math::kInfinity)};
  if (entry.has_initial()) ramps.initial = fields.Number("initial", kAnyAmount, kRequired);
  EK_RETURN_IF_ERROR(fields.status());
  return math::WithRamps(std::move(curves), ramps);
}

absl::StatusOr<math::Device> MakeLoad(const v1::Load& entry, const math::Market& market) {
  EntryFields fields(entry, market.periods);
  const bool sheds = entry.has_shed_price();
  const std::vector<double> demand =
      fields.Series("demand", sheds ? kNotNegative : kAnyAmount, kRequired);
  const std::vector<double> shed_price =
      sheds ? fields.Series("shed_price", kAnyAmount, kRequired) : std::vector<double>();
  EK_RETURN_IF_ERROR(fields.status());
  return math::LoadDevice(demand, shed_price);
}

absl::StatusOr<math::Device> MakeRenewable(const v1::Renewable& entry, const math::Market& market) {
  EntryFields fields(entry, market.periods);
  const std::vector<double> available = fields.Series("available", kNotNegative, kRequired);
  EK_RETURN_IF_ERROR(fields.status());
  return math::RenewableDevice(available);
}

absl::StatusOr<math::Device> MakeGridTie(const v1::Grid& entry, const math::Market& market) {
  EntryFields fields(entry, market.periods);
  const std::vector<double> import_price = fields.Series("import_price", kAnyAmount, kRequired);
  const std::vector<double> export_price = fields.Series("export_price", kAnyAmount, 0);
  const std::vector<double> max_import = fields.Series("max_import", kUpperLimit, math::kInfinity);
  const std::vector<double> max_export = fields.Series("max_export", kUpperLimit, math::kInfinity);
  const double peak_price = fields.Number("peak_price", kNotNegative, 0);
  const double initial_peak = fields.Number("initial_peak", kNotNegative, 0);
  EK_RETURN_IF_ERROR(fields.status());
  for (int t = 0; t < market.periods; ++t) {
    if (export_price[t] <= import_price[t] || max_import[t] == 0 || max_export[t] == 0) continue;
    return FieldError(
        "export_price",
        absl::StrCat("is ", NumberText(export_price[t]),
                     entry.has_export_price() ? "" : " (the default)", " in period ", t,
                     ", but must not be above import_price, ", NumberText(import_price[t]),
                     ": importing and exporting at once would earn money, and one meter cannot do "
                     "both; lower it, or set max_export to 0"));
  }
  return math::GridDevice(
      {import_price, export_price, max_import, max_export, peak_price, initial_peak});
}

absl::StatusOr<math::Device> MakeBattery(const v1::Battery& entry, const math::Market& market) {
  EntryFields fields(entry, market.periods);
  const math::Battery battery = {
      .capacity = fields.Number("capacity", kUpperLimit, math::kInfinity),
      .initial = fields.Number("initial", kNotNegative, kRequired),
      .reserve = fields.Number("reserve", kNotNegative, 0),
      .final = fields.Number("final", kNotNegative, entry.initial()),
      .max_charge = fields.Number("max_charge", kUpperLimit, math::kInfinity),
      .max_discharge = fields.Number("max_discharge", kUpperLimit, math::kInfinity),
      .charge_efficiency = fields.Number("charge_efficiency", kEfficiency, 1),
      .discharge_efficiency = fields.Number("discharge_efficiency", kEfficiency, 1),
      .wear_price = fields.Number("wear_price", kNotNegative, 0)};
  EK_RETURN_IF_ERROR(fields.status());
  for (const auto& [field, charge] : {std::pair("initial", battery.initial),
                                      {"reserve", battery.reserve},
                                      {"final", battery.final}}) {
    if (charge <= battery.capacity) continue;
    return Broken(field, charge, "not be above capacity, " + NumberText(battery.capacity));
  }
  return math::BatteryDevice(battery, market.periods);
}

absl::Status CheckWindow(const v1::Deferrable& entry, int periods, bool may_reach_past) {
  const int end = entry.has_end() ? entry.end() : periods;
  if (may_reach_past) {
    if (entry.start() < 0) return Broken("start", entry.start(), kUpperLimit.rule);
    if (end > entry.start()) return absl::OkStatus();
    return Broken("end", end, absl::StrCat("be above start, ", entry.start()));
  }
  if (entry.start() < 0 || entry.start() >= periods) {
    return Broken("start", entry.start(), absl::StrCat("be a period, from 0 to ", periods - 1));
  }
  if (end > entry.start() && end <= periods) return absl::OkStatus();
  return Broken(
      "end", end,
      absl::StrCat("be above start, ", entry.start(), ", and at most periods, ", periods));
}

absl::StatusOr<math::Device> MakeDeferrable(const v1::Deferrable& entry,
                                            const math::Market& market) {
  // What is left of the energy after rounding counts as drawn.
  constexpr double kDrawn = 1 - 1e-7;
  EntryFields fields(entry, market.periods);
  math::Deferrable load = {.energy = fields.Number("energy", kNotNegative, kRequired),
                           .start = std::max(entry.start(), 0),
                           .end = entry.has_end() ? entry.end() : market.periods,
                           .max_power = fields.Number("max_power", kUpperLimit, math::kInfinity),
                           .delivered = fields.Number("delivered", kNotNegative, 0)};
  EK_RETURN_IF_ERROR(fields.status());
  if (load.start >= std::min(load.end, market.periods) || load.delivered >= kDrawn * load.energy) {
    return math::DeferrableDevice({.end = market.periods, .max_power = 0}, market.periods);
  }
  if (const double beyond = load.end - market.periods; beyond > 0) {
    // Later periods are left their share of the window, as far as they can take it.
    const double share = (load.energy - load.delivered) / (load.end - load.start);
    load.energy -= beyond * std::min(share, load.max_power * market.period_hours);
    load.end = market.periods;
  }
  return math::DeferrableDevice(load, market.periods);
}

absl::StatusOr<math::Device> MakeThermal(const v1::Thermal& entry, const math::Market& market) {
  EntryFields fields(entry, market.periods);
  math::Thermal thermal = {
      .initial = fields.Number("initial", kAnyAmount, kRequired),
      .min_temperature = fields.Series("min_temperature", kBandBottom, -math::kInfinity),
      .max_temperature = fields.Series("max_temperature", kBandTop, math::kInfinity),
      .ambient = fields.Series("ambient", kAnyAmount, kRequired),
      .leak = fields.Number("leak", kNotNegative, kRequired),
      .gain = fields.Number("gain", kAnyAmount, kRequired),
      .max_power = fields.Number("max_power", kUpperLimit, math::kInfinity)};
  EK_RETURN_IF_ERROR(fields.status());
  if (std::abs(thermal.gain) < 1 / kLargestAmount) return FieldError("gain", "must not be 0");
  if (thermal.leak * market.period_hours > 1) {
    return Broken("leak", thermal.leak,
                  "be at most 1 / period_hours, or the temperature would swing past ambient; use "
                  "shorter periods");
  }
  for (int t = 0; t < market.periods; ++t) {
    if (thermal.min_temperature[t] <= thermal.max_temperature[t]) continue;
    return InPeriod(
        Broken("min_temperature", thermal.min_temperature[t],
               "not be above max_temperature, " + NumberText(thermal.max_temperature[t])),
        t, market.periods);
  }
  return math::ThermalDevice(std::move(thermal));
}

}  // namespace evenkeel::devices
