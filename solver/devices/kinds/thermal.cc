// A room or a tank that is heated or cooled, and should stay within a band of temperatures. Its
// state is `initial`, the temperature before the horizon.

#include <cmath>
#include <string_view>
#include <utility>

#include "solver/allocation/energy_devices.h"
#include "solver/allocation/storage.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {
namespace {

constexpr Allowed kBandBottom = {-math::kInfinity, kLargestAmount, "be at most 1e19"};
constexpr Allowed kBandTop = {-kLargestAmount, math::kInfinity, "be at least -1e19"};

class Thermal final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Thermal& given = agent.thermal();
    FieldReader fields(given, market.periods);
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
      return BrokenRule(
          "leak", thermal.leak,
          "be at most 1 / period_hours, or the temperature would swing past ambient; use "
          "shorter periods");
    }
    for (int t = 0; t < market.periods; ++t) {
      if (thermal.min_temperature[t] <= thermal.max_temperature[t]) continue;
      return InPeriod(
          BrokenRule("min_temperature", thermal.min_temperature[t],
                     "not be above max_temperature, " + NumberText(thermal.max_temperature[t])),
          t, market.periods);
    }
    return math::ThermalDevice(std::move(thermal));
  }

  double SeriesDefault(std::string_view field) const override {
    if (field == "min_temperature") return -math::kInfinity;
    return field == "max_temperature" ? math::kInfinity : 0;
  }

  bool HasState(const v1::Agent& /*agent*/) const override { return true; }

  void CarryForward(const v1::Agent& agent, const math::Market& market, double x, double fraction,
                    v1::Agent& changes) const override {
    // The temperature moves even while the band is empty and the device has no model. The band
    // plays no part in how it moves, so its bottom is dropped.
    v1::Agent unbound = agent;
    unbound.mutable_thermal()->clear_min_temperature();
    const absl::StatusOr<math::Device> device = MakeBareDevice(unbound, market);
    if (!device.ok()) return;
    changes.mutable_thermal()->set_initial(
        math::Storage::Of(*device, market)->StateAfter(x, fraction));
  }

  bool IsMeasurement(const v1::Agent& change) const override {
    return change.thermal().has_initial();
  }
};

}  // namespace

const Kind& ThermalKind() {
  static const Thermal kind;
  return kind;
}

}  // namespace evenkeel::devices
