// The rules for one agent's entry.

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solver/allocation/offer.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/energy_device.h"
#include "solver/devices/model.h"

namespace evenkeel::devices {
namespace {

absl::Status CheckNumber(double value, std::string_view field) {
  if (std::abs(value) <= kLargestNumber) return absl::OkStatus();
  return FieldError(field, absl::StrCat("is ", NumberText(value),
                                        ", but must be finite and within ±", kLargestNumber));
}

absl::Status NotConvex(std::string_view field, double value, const char* rule) {
  return FieldError(field, absl::StrCat("is ", NumberText(value), ", but must ", rule,
                                        " for the cost to be convex"));
}

absl::StatusOr<math::Cost> MakePiecewise(const v1::Cost& cost) {
  std::vector<math::PiecewiseLinear::Point> points;
  for (const v1::Point& point : cost.points()) {
    EK_RETURN_IF_ERROR(CheckNumber(point.x(), "cost.points"));
    EK_RETURN_IF_ERROR(CheckNumber(point.y(), "cost.points"));
    points.push_back({point.x(), point.y()});
  }
  absl::StatusOr<math::PiecewiseLinear> piecewise = math::PiecewiseLinear::Through(points);
  if (!piecewise.ok()) return FieldError("cost.points", std::string(piecewise.status().message()));
  return math::Cost(*std::move(piecewise));
}

absl::StatusOr<math::Cost> MakeSoftplus(const v1::Softplus& softplus) {
  for (const double value : {softplus.a(), softplus.b(), softplus.c(), softplus.d()}) {
    EK_RETURN_IF_ERROR(CheckNumber(value, "cost.softplus"));
  }
  if (softplus.a() < 0) return NotConvex("cost.softplus.a", softplus.a(), "not be negative");
  return math::Cost(math::Softplus{softplus.a(), softplus.b(), softplus.c(), softplus.d()});
}

absl::StatusOr<math::Cost> MakeCost(const v1::Cost& cost, int period) {
  if (!cost.points().empty()) return MakePiecewise(cost);
  if (cost.has_softplus()) return MakeSoftplus(cost.softplus());
  if (cost.has_log_utility()) {
    const double weight = cost.log_utility();
    EK_RETURN_IF_ERROR(CheckNumber(weight, "cost.log_utility"));
    if (weight <= 0) return NotConvex("cost.log_utility", weight, "be above 0");
    return math::Cost(math::LogUtility{weight});
  }
  const double quadratic = At(cost.quadratic(), period, 0);
  if (quadratic < 0) return NotConvex("cost.quadratic", quadratic, "not be negative");
  return math::Cost(
      math::Quadratic{quadratic, At(cost.linear(), period, 0), At(cost.constant(), period, 0)});
}

absl::Status CheckCost(const v1::Cost& cost, int periods) {
  const bool polynomial = cost.has_quadratic() || cost.has_linear() || cost.has_constant();
  if (std::ranges::count(std::array{polynomial, !cost.points().empty(), cost.has_softplus(),
                                    cost.has_log_utility()},
                         true) > 1) {
    return FieldError("cost",
                      "mixes forms; give one of quadratic with linear and constant, points, "
                      "softplus, or log_utility");
  }
  EK_RETURN_IF_ERROR(CheckSeries(cost.quadratic(), periods, "cost.quadratic"));
  EK_RETURN_IF_ERROR(CheckSeries(cost.linear(), periods, "cost.linear"));
  return CheckSeries(cost.constant(), periods, "cost.constant");
}

absl::Status CheckLimits(const math::Curve& curve) {
  if (!(curve.min < math::kNoLimit))
    return FieldError("min", absl::StrCat("must be below ", math::kNoLimit));
  if (!(curve.max > -math::kNoLimit))
    return FieldError("max", absl::StrCat("must be above ", -math::kNoLimit));
  if (curve.min > curve.max) {
    return FieldError("min", absl::StrCat("is ", NumberText(curve.min),
                                          ", but must not be above max, ", NumberText(curve.max)));
  }
  if (std::holds_alternative<math::LogUtility>(curve.cost) && curve.max <= 0) {
    return FieldError("max", absl::StrCat("is ", NumberText(curve.max),
                                          ", but must be above 0 for a log_utility"));
  }
  return absl::OkStatus();
}

// Generators and shares differ only in their weight and their default minimum.
template <typename Entry>
absl::StatusOr<math::Device> MakeCurves(const Entry& entry, double default_min, double weight,
                                        int periods) {
  EK_RETURN_IF_ERROR(CheckLength(entry.min(), periods, "min"));
  EK_RETURN_IF_ERROR(CheckLength(entry.max(), periods, "max"));
  EK_RETURN_IF_ERROR(CheckCost(entry.cost(), periods));
  EK_RETURN_IF_ERROR(CheckNumber(weight, "weight"));
  if (std::abs(weight) < 1 / kLargestNumber) return FieldError("weight", "must not be 0");
  math::Device device;
  device.curves.reserve(periods);
  for (int period = 0; period < periods; ++period) {
    absl::StatusOr<math::Cost> cost = MakeCost(entry.cost(), period);
    if (!cost.ok()) return InPeriod(cost.status(), period, periods);
    device.curves.push_back({.min = At(entry.min(), period, default_min),
                             .max = At(entry.max(), period, math::kInfinity),
                             .weight = weight,
                             .cost = *std::move(cost)});
    const absl::Status limits = CheckLimits(device.curves.back());
    if (!limits.ok()) return InPeriod(limits, period, periods);
  }
  return device;
}

absl::StatusOr<math::Device> MakeKind(const v1::Agent& agent, const math::Market& market) {
  switch (agent.device_case()) {
    case v1::Agent::kGenerator: {
      EK_ASSIGN_OR_RETURN(math::Device curves, MakeCurves(agent.generator(), 0, 1, market.periods));
      return AddRamps(agent.generator(), std::move(curves));
    }
    case v1::Agent::kShare: {
      const double weight = agent.share().has_weight() ? agent.share().weight() : 1;
      return MakeCurves(agent.share(), -math::kInfinity, weight, market.periods);
    }
    case v1::Agent::kLoad:
      return MakeLoad(agent.load(), market);
    case v1::Agent::kRenewable:
      return MakeRenewable(agent.renewable(), market);
    case v1::Agent::kGrid:
      return MakeGridTie(agent.grid(), market);
    case v1::Agent::kBattery:
      return MakeBattery(agent.battery(), market);
    case v1::Agent::kDeferrable:
      return MakeDeferrable(agent.deferrable(), market);
    case v1::Agent::kThermal:
      return MakeThermal(agent.thermal(), market);
    case v1::Agent::kRelay: {
      math::Device idle;
      idle.curves.resize(market.periods, {.min = 0, .max = 0});
      return idle;
    }
    case v1::Agent::DEVICE_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError(
      "has no device; give it one of generator, share, load, renewable, grid, battery, deferrable "
      "and thermal");
}

absl::StatusOr<math::Device> MakeBareDevice(const v1::Agent& agent, const math::Market& market) {
  absl::StatusOr<math::Device> device = MakeKind(agent, market);
  if (agent.device_case() == v1::Agent::DEVICE_NOT_SET) return device;
  if (!device.ok()) return UnderField(DeviceKind(agent), device.status());
  if (device->coupling == nullptr || market.sense != math::Sense::kAtMost) return device;
  return FieldError(DeviceKind(agent),
                    "ties its periods together, which sense at_most does not allow; use equal, "
                    "with the cap as a grid's max_import");
}

// Beyond its limits in each period, a device has ramps or a charge to keep.
absl::Status CheckFollows(const v1::Series& fallback, const math::Device& device,
                          const math::Market& market) {
  const std::vector<double> wanted = Expand(fallback, market.periods, 0);
  if (std::ranges::count(wanted, 0.0) == market.periods) return absl::OkStatus();
  const std::vector<double> x = math::Follow(device, market, wanted).x;
  for (int period = 0; period < market.periods; ++period) {
    if (std::abs(x[period] - wanted[period]) <= 1e-7 * std::max(1.0, std::abs(x[period]))) continue;
    const std::string rule =
        absl::StrCat("is ", NumberText(wanted[period]),
                     ", but must be 0 (off) throughout, or a plan that the device can follow");
    return InPeriod(FieldError("fallback", rule), period, market.periods);
  }
  return absl::OkStatus();
}

absl::Status CheckFallback(const v1::Series& fallback, const math::Device& device,
                           const math::Market& market) {
  const int periods = market.periods;
  EK_RETURN_IF_ERROR(CheckSeries(fallback, periods, "fallback"));
  for (int period = 0; period < periods; ++period) {
    const double x = At(fallback, period, 0);
    const math::Curve& curve = device.curves[period];
    if (x == 0 || (x >= curve.min && x <= curve.max)) continue;
    const std::string rule =
        absl::StrCat("is ", NumberText(x), ", but must be 0 (off) or between min, ",
                     NumberText(curve.min), ", and max, ", NumberText(curve.max));
    return InPeriod(FieldError("fallback", rule), period, periods);
  }
  return device.coupling == nullptr ? absl::OkStatus() : CheckFollows(fallback, device, market);
}

}  // namespace

absl::StatusOr<math::Curve> MakeCurve(const v1::Generator& generator) {
  EK_ASSIGN_OR_RETURN(math::Device device, MakeCurves(generator, 0, 1, 1));
  return std::move(device.curves[0]);
}

std::string DeviceKind(const v1::Agent& agent) {
  return std::string(v1::Agent::GetDescriptor()->FindFieldByNumber(agent.device_case())->name());
}

absl::Status InPeriod(const absl::Status& error, int period, int periods) {
  if (periods == 1 || error.ok()) return error;
  return FieldError(FieldOf(error), absl::StrCat(RuleOf(error), " (period ", period, ")"));
}

absl::Status CheckLength(const v1::Series& series, int periods, std::string_view field) {
  if (!series.file().empty())
    return FieldError(field, "names a file, which only a scenario may do");
  if (series.values_size() <= 1 || series.values_size() == periods) return absl::OkStatus();
  return FieldError(field, absl::StrCat("has ", series.values_size(), " values, but periods is ",
                                        periods, "; give one number, or one for each period"));
}

absl::Status CheckSeries(const v1::Series& series, int periods, std::string_view field) {
  for (const double value : series.values()) EK_RETURN_IF_ERROR(CheckNumber(value, field));
  return CheckLength(series, periods, field);
}

absl::Status CheckName(std::string_view name) {
  if (Trim(name).empty()) return FieldError("name", "every agent needs one");
  if (name.size() > kMostNameBytes) {
    return FieldError("name",
                      absl::StrCat(Quoted(name), " is longer than ", kMostNameBytes, " bytes"));
  }
  for (std::string_view rest = name; !rest.empty();) {
    if (!IsPrintable(TakeCharacter(rest).value_or(0))) {
      return FieldError("name", Quoted(name) + " holds a character that is not printable");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<math::Device> MakeDevice(const v1::Agent& agent, const math::Market& market) {
  absl::StatusOr<math::Device> device = MakeBareDevice(agent, market);
  const absl::Status status =
      device.ok() ? CheckFallback(agent.fallback(), *device, market) : device.status();
  if (!status.ok()) return Within(AgentLabel(agent.name()), status);
  return device;
}

}  // namespace evenkeel::devices
