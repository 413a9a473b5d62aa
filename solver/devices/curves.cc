#include "solver/devices/curves.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/allocation/offer.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/series.h"

namespace evenkeel::devices {
namespace {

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

// The cost in one period. It must have passed CheckCost.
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

}  // namespace

absl::StatusOr<math::Device> MakeCurves(const CurveFields& fields, int periods) {
  EK_RETURN_IF_ERROR(CheckLength(fields.min, periods, "min"));
  EK_RETURN_IF_ERROR(CheckLength(fields.max, periods, "max"));
  EK_RETURN_IF_ERROR(CheckCost(fields.cost, periods));
  EK_RETURN_IF_ERROR(CheckNumber(fields.weight, "weight"));
  if (std::abs(fields.weight) < 1 / kLargestNumber) return FieldError("weight", "must not be 0");
  math::Device device;
  device.curves.reserve(periods);
  for (int period = 0; period < periods; ++period) {
    absl::StatusOr<math::Cost> cost = MakeCost(fields.cost, period);
    if (!cost.ok()) return InPeriod(cost.status(), period, periods);
    device.curves.push_back({.min = At(fields.min, period, fields.default_min),
                             .max = At(fields.max, period, math::kInfinity),
                             .weight = fields.weight,
                             .cost = *std::move(cost)});
    const absl::Status limits = CheckLimits(device.curves.back());
    if (!limits.ok()) return InPeriod(limits, period, periods);
  }
  return device;
}

absl::StatusOr<math::Curve> MakeCurve(const v1::Generator& generator) {
  EK_ASSIGN_OR_RETURN(math::Device device,
                      MakeCurves({generator.min(), generator.max(), generator.cost()}, 1));
  return std::move(device.curves[0]);
}

}  // namespace evenkeel::devices
