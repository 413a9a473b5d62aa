// The rules for one agent's entry.

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/allocation/offer.h"
#include "core/status_macros.h"
#include "formats/model.h"
#include "formats/text/errors.h"
#include "formats/text/number.h"
#include "formats/text/unicode.h"

namespace evenkeel {
namespace {

absl::Status CheckLength(const v1::Series& series, int periods, std::string_view field) {
  if (series.values_size() <= 1 || series.values_size() == periods) return absl::OkStatus();
  return FieldError(field, absl::StrCat("has ", series.values_size(), " values, but periods is ",
                                        periods, "; give one number, or one for each period"));
}

absl::Status CheckNumber(double value, std::string_view field) {
  if (std::abs(value) <= kLargestNumber) return absl::OkStatus();
  return FieldError(field, absl::StrCat("is ", NumberText(value),
                                        ", but must be finite and within ±", kLargestNumber));
}

absl::Status NotConvex(std::string_view field, double value, const char* rule) {
  return FieldError(field, absl::StrCat("is ", NumberText(value), ", but must ", rule,
                                        " for the cost to be convex"));
}

absl::StatusOr<Cost> MakePiecewise(const v1::Cost& cost) {
  std::vector<PiecewiseLinear::Point> points;
  for (const v1::Point& point : cost.points()) {
    EK_RETURN_IF_ERROR(CheckNumber(point.x(), "cost.points"));
    EK_RETURN_IF_ERROR(CheckNumber(point.y(), "cost.points"));
    points.push_back({point.x(), point.y()});
  }
  absl::StatusOr<PiecewiseLinear> piecewise = PiecewiseLinear::Through(points);
  if (!piecewise.ok()) return FieldError("cost.points", std::string(piecewise.status().message()));
  return Cost(*std::move(piecewise));
}

absl::StatusOr<Cost> MakeSoftplus(const v1::Softplus& softplus) {
  for (const double value : {softplus.a(), softplus.b(), softplus.c(), softplus.d()}) {
    EK_RETURN_IF_ERROR(CheckNumber(value, "cost.softplus"));
  }
  if (softplus.a() < 0) return NotConvex("cost.softplus.a", softplus.a(), "not be negative");
  return Cost(Softplus{softplus.a(), softplus.b(), softplus.c(), softplus.d()});
}

absl::StatusOr<Cost> MakeCost(const v1::Cost& cost, int period) {
  if (!cost.points().empty()) return MakePiecewise(cost);
  if (cost.has_softplus()) return MakeSoftplus(cost.softplus());
  if (cost.has_log_utility()) {
    const double weight = cost.log_utility();
    EK_RETURN_IF_ERROR(CheckNumber(weight, "cost.log_utility"));
    if (weight <= 0) return NotConvex("cost.log_utility", weight, "be above 0");
    return Cost(LogUtility{weight});
  }
  const double quadratic = At(cost.quadratic(), period, 0);
  if (quadratic < 0) return NotConvex("cost.quadratic", quadratic, "not be negative");
  return Cost(Quadratic{quadratic, At(cost.linear(), period, 0), At(cost.constant(), period, 0)});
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

absl::Status CheckLimits(const Curve& curve) {
  if (!(curve.min < kNoLimit)) return FieldError("min", absl::StrCat("must be below ", kNoLimit));
  if (!(curve.max > -kNoLimit)) return FieldError("max", absl::StrCat("must be above ", -kNoLimit));
  if (curve.min > curve.max) {
    return FieldError("min", absl::StrCat("is ", NumberText(curve.min),
                                          ", but must not be above max, ", NumberText(curve.max)));
  }
  if (std::holds_alternative<LogUtility>(curve.cost) && curve.max <= 0) {
    return FieldError("max", absl::StrCat("is ", NumberText(curve.max),
                                          ", but must be above 0 for a log_utility"));
  }
  return absl::OkStatus();
}

absl::Status InPeriod(const absl::Status& error, int period, int periods) {
  if (periods == 1) return error;
  return FieldError(FieldOf(error), absl::StrCat(RuleOf(error), " (period ", period, ")"));
}

// Generators and shares differ only in their weight and their default minimum.
template <typename Entry>
absl::StatusOr<Device> MakeCurves(const Entry& entry, double default_min, double weight,
                                  int periods) {
  EK_RETURN_IF_ERROR(CheckLength(entry.min(), periods, "min"));
  EK_RETURN_IF_ERROR(CheckLength(entry.max(), periods, "max"));
  EK_RETURN_IF_ERROR(CheckCost(entry.cost(), periods));
  EK_RETURN_IF_ERROR(CheckNumber(weight, "weight"));
  if (std::abs(weight) < 1 / kLargestNumber) return FieldError("weight", "must not be 0");
  Device device;
  device.curves.reserve(periods);
  for (int period = 0; period < periods; ++period) {
    absl::StatusOr<Cost> cost = MakeCost(entry.cost(), period);
    if (!cost.ok()) return InPeriod(cost.status(), period, periods);
    device.curves.push_back({.min = At(entry.min(), period, default_min),
                             .max = At(entry.max(), period, kInfinity),
                             .weight = weight,
                             .cost = *std::move(cost)});
    const absl::Status limits = CheckLimits(device.curves.back());
    if (!limits.ok()) return InPeriod(limits, period, periods);
  }
  return device;
}

absl::StatusOr<Device> Under(const char* kind, absl::StatusOr<Device> device) {
  if (device.ok()) return device;
  return FieldError(absl::StrCat(kind, ".", FieldOf(device.status())), RuleOf(device.status()));
}

absl::StatusOr<Device> MakeBareDevice(const v1::Agent& agent, int periods) {
  switch (agent.device_case()) {
    case v1::Agent::kGenerator:
      return Under("generator", MakeCurves(agent.generator(), 0, 1, periods));
    case v1::Agent::kShare: {
      const double weight = agent.share().has_weight() ? agent.share().weight() : 1;
      return Under("share", MakeCurves(agent.share(), -kInfinity, weight, periods));
    }
    case v1::Agent::DEVICE_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError("has no device; give it a generator or a share");
}

absl::Status CheckFallback(const v1::Series& fallback, const Device& device) {
  const int periods = static_cast<int>(device.curves.size());
  EK_RETURN_IF_ERROR(CheckSeries(fallback, periods, "fallback"));
  for (int period = 0; period < periods; ++period) {
    const double x = At(fallback, period, 0);
    const Curve& curve = device.curves[period];
    if (x == 0 || (x >= curve.min && x <= curve.max)) continue;
    const std::string rule =
        absl::StrCat("is ", NumberText(x), ", but must be 0 (off) or between min, ",
                     NumberText(curve.min), ", and max, ", NumberText(curve.max));
    return InPeriod(FieldError("fallback", rule), period, periods);
  }
  return absl::OkStatus();
}

}  // namespace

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

absl::StatusOr<Device> MakeDevice(const v1::Agent& agent, const Market& market) {
  absl::StatusOr<Device> device = MakeBareDevice(agent, market.periods);
  const absl::Status status =
      device.ok() ? CheckFallback(agent.fallback(), *device) : device.status();
  if (!status.ok()) return Within(AgentLabel(agent.name()), status);
  return device;
}

}  // namespace evenkeel
