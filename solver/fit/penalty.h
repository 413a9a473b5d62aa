// The penalty of one block of variables: the nonsmooth term that Necoara and Clipici call Psi_i,
// with its proximal step and its subgradients.

#ifndef EVENKEEL_SOLVER_FIT_PENALTY_H_
#define EVENKEEL_SOLVER_FIT_PENALTY_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace evenkeel::math {

// The function linear * sum(x) + l1 * |x|_1 + l2 * |x|^2 / 2 + norm * |x|, on lower <= x <= upper.
// Here |x| is the Euclidean length, so `norm` is the group lasso. A block of several variables may
// have either `norm` or limits, but not both.
struct Penalty {
  // `x` must be within the limits.
  double Value(double x) const { return (linear + l2 * x / 2) * x + (l1 + norm) * std::abs(x); }
  double Value(std::span<const double> x) const;
  // Returns Value(to) - Value(from), without the cancellation of subtracting two close values.
  double Change(std::span<const double> from, std::span<const double> to) const;

  // Returns the point within the limits that is nearest to zero.
  double Start() const { return std::clamp(0.0, lower, upper); }

  // The proximal step: returns the u that minimises slope * (u - x) + weight * (u - x)^2 / 2 +
  // Value(u). The result may be infinite if both `weight` and `l2` are zero.
  double Step(double x, double slope, double weight) const {
    const double pull = Shrink(weight * x - slope - linear, l1 + norm);
    return std::clamp(pull == 0 ? 0 : pull / (weight + l2), lower, upper);
  }
  // Takes the same step for a whole block, in place, with a weight for each variable.
  void Step(std::span<double> x, std::span<const double> slopes,
            std::span<const double> weights) const;

  // Returns the subgradient of least magnitude at x of the penalty plus a smooth function with this
  // slope. It is zero exactly where x is optimal.
  double LeastSlope(double x, double slope) const;
  // Does the same for a whole block, replacing `slopes`.
  void LeastSlopes(std::span<const double> x, std::span<double> slopes) const;

  // Soft thresholding: moves `value` towards zero by `by`, and stops at zero.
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
