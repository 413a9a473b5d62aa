// The nonsmooth part of one block: Necoara and Clipici's Psi_i.

#ifndef EVENKEEL_SOLVER_FIT_PENALTY_H_
#define EVENKEEL_SOLVER_FIT_PENALTY_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace evenkeel::math {

// linear * sum(x) + l1 * |x|_1 + l2 * |x|^2 / 2 + norm * |x|, with lower <= x <= upper. A block of
// several variables has either `norm` or limits.
struct Penalty {
  // `x` must be within the limits.
  double Value(double x) const { return (linear + l2 * x / 2) * x + (l1 + norm) * std::abs(x); }
  double Value(std::span<const double> x) const;
  // Value(to) - Value(from), with all its digits however near the two are.
  double Change(std::span<const double> from, std::span<const double> to) const;

  // The point within the limits that is nearest to zero.
  double Start() const { return std::clamp(0.0, lower, upper); }

  // The proximal step: the u that minimises slope * (u - x) + weight * (u - x)^2 / 2 + Value(u).
  // With no weight and no l2 it may be infinite.
  double Step(double x, double slope, double weight) const {
    const double pull = Shrink(weight * x - slope - linear, l1 + norm);
    return std::clamp(pull == 0 ? 0 : pull / (weight + l2), lower, upper);
  }
  // The same for a block, in place, with a weight for each variable.
  void Step(std::span<double> x, std::span<const double> slopes,
            std::span<const double> weights) const;

  // The subgradient of least size of a smooth function with this slope, plus the penalty.
  double LeastSlope(double x, double slope) const;
  // The same for a block, in place.
  void LeastSlopes(std::span<const double> x, std::span<double> slopes) const;

  static double Shrink(double value, double by) { return value - std::clamp(value, -by, by); }

  double linear = 0;
  double l1 = 0;
  double l2 = 0;
  double norm = 0;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_PENALTY_H_
