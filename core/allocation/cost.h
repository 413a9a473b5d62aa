// The four forms of a convex cost rate.

#ifndef EVENKEEL_CORE_ALLOCATION_COST_H_
#define EVENKEEL_CORE_ALLOCATION_COST_H_

#include <span>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel {

// quadratic * x^2 + linear * x + constant, with quadratic >= 0.
struct Quadratic {
  double quadratic = 0;
  double linear = 0;
  double constant = 0;
};

// The upper envelope of the lines through neighbouring points.
class PiecewiseLinear {
 public:
  struct Point {
    double x;
    double y;
  };

  // Accepts repeated points and slope dips from rounding. Otherwise the error names the point and
  // the rule that it breaks.
  static absl::StatusOr<PiecewiseLinear> Through(std::span<const Point> points);

 private:
  struct Piece {
    double start;
    double slope;
    double intercept;
  };
  std::vector<Piece> pieces_;
};

// a * (x - c)^2 / 2 + log(1 + exp(b * (x - d))), with a >= 0.
struct Softplus {
  double a = 0;
  double b = 0;
  double c = 0;
  double d = 0;
};

// -weight * log(x), with weight > 0.
struct LogUtility {
  double weight = 1;
};

using Cost = std::variant<Quadratic, PiecewiseLinear, Softplus, LogUtility>;

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_ALLOCATION_COST_H_
