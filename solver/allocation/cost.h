// The four forms of a convex cost rate, which is what a device pays for each hour that it runs at
// x. Each form has its value, its slope and its curvature.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COST_H_
#define EVENKEEL_SOLVER_ALLOCATION_COST_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::math {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// quadratic * x^2 + linear * x + constant, with quadratic >= 0.
struct Quadratic {
  double quadratic = 0;
  double linear = 0;
  double constant = 0;
};

// A convex cost given by a table of points: the upper envelope of the lines through neighbouring
// points.
class PiecewiseLinear {
 public:
  struct Point {
    double x;
    double y;
  };

  // Accepts repeated points, and slopes that dip slightly because the table was rounded. For any
  // other flaw, the error names the point and the rule that it breaks.
  static absl::StatusOr<PiecewiseLinear> Through(std::span<const Point> points);

  // The line through `point`, which is highest from `start` to the next piece's start.
  struct Piece {
    double start;
    double slope;
    Point point;
  };

  // There is at least one piece. Starts and slopes rise, and the first start is minus infinity.
  std::span<const Piece> pieces() const { return pieces_; }
  // The index of the piece just above x, or just below it.
  size_t PieceAbove(double x) const;
  size_t PieceBelow(double x) const;

 private:
  explicit PiecewiseLinear(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {}

  std::vector<Piece> pieces_;
};

// a * (x - c)^2 / 2 + log(1 + exp(b * (x - d))), with a >= 0. This is the test function (28) of
// Necoara, Nesterov and Glineur.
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

inline double Value(const Quadratic& cost, double x) {
  return (cost.quadratic * x + cost.linear) * x + cost.constant;
}
// Beyond this argument, log(1 + exp(z)) is within 5e-18 of a straight line.
inline constexpr double kStraight = 40;
inline double Value(const Softplus& cost, double x) {
  const double z = cost.b * (x - cost.d);
  const double bend = std::abs(z) < kStraight ? std::log1p(std::exp(-std::abs(z))) : 0;
  return cost.a * (x - cost.c) * (x - cost.c) / 2 + std::max(z, 0.0) + bend;
}
double Value(const Cost& cost, double x);

inline double Slope(const Quadratic& cost, double x) {
  return 2 * cost.quadratic * x + cost.linear;
}
inline double Slope(const Softplus& cost, double x) {
  const double parabola = cost.a > 0 ? cost.a * (x - cost.c) : 0;
  const double z = cost.b * (x - cost.d);
  // Without the parabola, the slope must reach its extreme exactly. Asking that first spares rcd a
  // branch on z, which it would guess wrong at every other agent.
  if (cost.b == 0 || (cost.a == 0 && z <= -kStraight)) return parabola;
  return parabola + cost.b / (1 + std::exp(-z));
}
// The derivative just above x and just below it. x may be infinite.
double SlopeAbove(const Cost& cost, double x);
double SlopeBelow(const Cost& cost, double x);

// The second derivative at x, and its greatest value from x upwards. Kinks do not count.
double Curvature(const Cost& cost, double x);
double MostCurvatureFrom(const Cost& cost, double x);

// How far x moves for one unit of slope: infinitely far for a linear cost.
inline double Spread(const Quadratic& cost) { return 0.5 / std::abs(cost.quadratic); }

// Where the derivative equals `slope`. A softplus with a = 0 only nears its extreme slopes; it
// counts as reaching them where the difference vanishes in rounding.
double WhereSlopeIs(const Softplus& cost, double slope);
inline double WhereSlopeIs(const Quadratic& cost, double slope) {
  return (slope - cost.linear) * Spread(cost);
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COST_H_
