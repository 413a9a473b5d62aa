#include "solver/allocation/constants.h"

#include <algorithm>
#include <cmath>
#include <variant>

#include "solver/allocation/offer.h"

namespace evenkeel::math {
namespace {

// The least and the most curvature, in x.
Interval CurvatureOver(const Curve& curve) {
  const Cost& cost = curve.cost;
  const double top = curve.max < kNoLimit ? curve.max : kInfinity;
  if (const auto* form = std::get_if<Softplus>(&cost)) {
    return {form->a, MostCurvatureFrom(cost, curve.min)};
  }
  if (std::holds_alternative<LogUtility>(cost)) {
    const double middle = std::isfinite(top) ? top / 2 : 1;
    return {Curvature(cost, top), Curvature(cost, curve.min > 0 ? curve.min : middle)};
  }
  if (std::holds_alternative<PiecewiseLinear>(cost)) {
    if (curve.min == top || curve.min <= -kNoLimit) return {0, 0};
    return {0, (SlopeBelow(cost, top) - SlopeAbove(cost, curve.min)) / (top - curve.min)};
  }
  return {Curvature(cost, 0), Curvature(cost, 0)};
}

}  // namespace

design::Constants ConstantsOf(const Device& device) {
  design::Constants constants = {.radius = 0, .convexity = kInfinity};
  for (const Curve& curve : device.curves) {
    const Interval curvature = CurvatureOver(curve);
    const double square = curve.weight * curve.weight;
    constants.lipschitz = std::max(constants.lipschitz, curvature.high / square);
    constants.convexity = std::min(constants.convexity, curvature.low / square);
    const bool limited = curve.min > -kNoLimit && curve.max < kNoLimit;
    constants.radius =
        std::hypot(constants.radius, limited ? curve.weight * (curve.max - curve.min) : 1);
  }
  return constants;
}

std::vector<design::Constants> ConstantsOf(std::span<const Device> devices) {
  std::vector<design::Constants> constants;
  constants.reserve(devices.size());
  for (const Device& device : devices) constants.push_back(ConstantsOf(device));
  return constants;
}

}  // namespace evenkeel::math
