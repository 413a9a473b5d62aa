// A generator: limits and a convex cost, and optionally ramps, which bound the step from one period
// to the next. With ramps its state is `initial`, the x just before the horizon.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "solver/allocation/energy_devices.h"
#include "solver/base/status_macros.h"
#include "solver/devices/curves.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {
namespace {

bool HasRamps(const v1::Generator& given) { return given.has_ramp_up() || given.has_ramp_down(); }

absl::StatusOr<math::Ramps> ReadRamps(const v1::Generator& given) {
  FieldReader fields(given, 1);
  math::Ramps ramps = {.up = fields.Number("ramp_up", kUpperLimit, math::kInfinity),
                       .down = fields.Number("ramp_down", kUpperLimit, math::kInfinity)};
  if (given.has_initial()) ramps.initial = fields.Number("initial", kAnyAmount, kRequired);
  EK_RETURN_IF_ERROR(fields.status());
  return ramps;
}

class Generator final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    const v1::Generator& given = agent.generator();
    EK_ASSIGN_OR_RETURN(math::Device curves,
                        MakeCurves({given.min(), given.max(), given.cost()}, market.periods));
    if (!HasRamps(given) && !given.has_initial()) return curves;
    EK_ASSIGN_OR_RETURN(const math::Ramps ramps, ReadRamps(given));
    return math::WithRamps(std::move(curves), ramps);
  }

  double SeriesDefault(std::string_view field) const override {
    return field == "max" ? math::kInfinity : 0;
  }

  bool IsPlainCurve(const v1::Agent& agent) const override { return !HasRamps(agent.generator()); }

  bool HasState(const v1::Agent& agent) const override { return HasRamps(agent.generator()); }

  void CarryForward(const v1::Agent& agent, const math::Market& /*market*/, double x,
                    double /*fraction*/, v1::Agent& changes) const override {
    if (HasState(agent)) changes.mutable_generator()->set_initial(x);
  }

  bool IsMeasurement(const v1::Agent& change) const override {
    return change.generator().has_initial();
  }

  // The last x does not drift within a period, so it does not matter when it was measured.
  void DateMeasurement(const Update& /*update*/, const v1::Agent& /*measured*/,
                       v1::InputsRecord& /*record*/) const override {}

  // A unit that trips, or is measured outside its limits, cannot wait for its ramps. This moves
  // `initial` as little as lets them reach the limits of the first period.
  std::optional<std::string> RepairState(const math::Market& market,
                                         v1::Agent& agent) const override {
    const v1::Generator& given = agent.generator();
    if (!given.has_initial() || !ReadRamps(given).ok()) return std::nullopt;
    // `initial` is the cause only if the generator has a model without it.
    v1::Agent unbound = agent;
    unbound.mutable_generator()->clear_initial();
    const absl::StatusOr<math::Device> device = MakeBareDevice(unbound, market);
    if (!device.ok()) return std::nullopt;
    const double up = given.has_ramp_up() ? given.ramp_up() : math::kInfinity;
    const double down = given.has_ramp_down() ? given.ramp_down() : math::kInfinity;
    const math::Curve& first = device->curves.front();
    agent.mutable_generator()->set_initial(
        std::clamp(given.initial(), first.min - up, first.max + down));
    return "its ramps cannot reach its limits in time, so its next step is larger than they allow";
  }
};

}  // namespace

const Kind& GeneratorKind() {
  static const Generator kind;
  return kind;
}

}  // namespace evenkeel::devices
