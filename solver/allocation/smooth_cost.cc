#include "solver/allocation/smooth_cost.h"

#include <cmath>
#include <variant>

namespace evenkeel::math {

double SecantCurvature(const Cost& cost, double x, double error) {
  const double wanted = SlopeAbove(cost, x) - error;
  const auto* softplus = std::get_if<Softplus>(&cost);
  if (softplus == nullptr) return wanted < 0 ? -wanted / x : Curvature(cost, x);
  if (softplus->b == 0) return Curvature(cost, x);
  const double way = x - WhereSlopeIs(*softplus, wanted);
  return way * error > 0 && std::abs(way * softplus->b) > 1e-3 ? error / way : Curvature(cost, x);
}

double ModelBlocking(const Cost& cost, double x, double step) {
  const auto* softplus = std::get_if<Softplus>(&cost);
  if (softplus == nullptr) return -step / (0.8 * x);
  // Newton's method overshoots only across the bend, so a step ends just past its middle.
  const double ahead = step > 0 ? softplus->d - x : x - softplus->d;
  return ahead > 0 ? std::abs(step) / (ahead + 1 / std::abs(softplus->b)) : 0;
}

}  // namespace evenkeel::math
