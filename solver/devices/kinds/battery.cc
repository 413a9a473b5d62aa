// A battery, which discharges where x > 0. Its state is `initial`, the charge before the horizon.

#include <algorithm>
#include <cstdint>
#include <utility>

#include "solver/allocation/energy_devices.h"
#include "solver/allocation/storage.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {
namespace {

constexpr Allowed kEfficiency = {1e-6, 1, "be above 0 and at most 1, such as 0.95 for 95%"};

double CapacityOf(const v1::Battery& given) {
  return given.has_capacity() ? given.capacity() : math::kInfinity;
}

class Battery final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Battery& given = agent.battery();
    FieldReader fields(given, market.periods);
    const math::Battery battery = {
        .capacity = fields.Number("capacity", kUpperLimit, math::kInfinity),
        .initial = fields.Number("initial", kNotNegative, kRequired),
        .reserve = fields.Number("reserve", kNotNegative, 0),
        .final = fields.Number("final", kNotNegative, given.initial()),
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
      return BrokenRule(field, charge, "not be above capacity, " + NumberText(battery.capacity));
    }
    return math::BatteryDevice(battery, market.periods);
  }

  bool HasState(const v1::Agent& /*agent*/) const override { return true; }

  void CarryForward(const v1::Agent& agent, const math::Market& market, double x, double fraction,
                    v1::Agent& changes) const override {
    const absl::StatusOr<math::Device> device = MakeBareDevice(agent, market);
    if (!device.ok()) return;
    const double charge = math::Storage::Of(*device, market)->StateAfter(x, fraction);
    // Rounding must not leave the charge above the capacity, which Model would refuse.
    changes.mutable_battery()->set_initial(std::min(charge, CapacityOf(agent.battery())));
  }

  v1::Agent Merge(const v1::Agent& file, const v1::Agent& changes, int64_t elapsed,
                  int periods) const override {
    v1::Agent merged = Kind::Merge(file, changes, elapsed, periods);
    if (!merged.battery().has_final()) {
      // `final` defaults to the file's charge. If it followed the present one, each horizon could
      // end a little lower than the last.
      merged.mutable_battery()->set_final(
          std::min(file.battery().initial(), CapacityOf(merged.battery())));
    }
    return merged;
  }

  bool IsMeasurement(const v1::Agent& change) const override {
    return change.battery().has_initial();
  }
};

}  // namespace

const Kind& BatteryKind() {
  static const Battery kind;
  return kind;
}

}  // namespace evenkeel::devices
