#include "tests/solver/problems.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace evenkeel::math {
namespace {

Cost RandomCost(Random& random) {
  switch (random.Below(5)) {
    case 0:
      return Quadratic{.linear = random.Below(7) - 2.0};
    case 1:
      return Quadratic{random.Uniform(0.01, 2), random.Uniform(-5, 5), random.Uniform(-5, 5)};
    case 2: {
      std::vector<PiecewiseLinear::Point> points = {{random.Below(4) - 3.0, 1}};
      double slope = random.Below(4) - 3.0;
      for (int left = 1 + random.Below(4); left > 0; --left, slope += random.Below(3)) {
        const double width = 1.0 + random.Below(3);
        points.push_back({points.back().x + width, points.back().y + slope * width});
      }
      return Points(points);
    }
    case 3:
      return Softplus{random.Chance(0.3) ? 0 : random.Uniform(0.01, 3), random.Uniform(-15, 15),
                      random.Uniform(-5, 5), random.Uniform(-5, 5)};
    default:
      return LogUtility{random.Uniform(0.1, 5)};
  }
}

void ExpectNoGain(const Curve& curve, double x, double price) {
  ASSERT_GE(x, curve.min);
  ASSERT_LE(x, curve.max);
  const bool log = std::holds_alternative<LogUtility>(curve.cost);
  for (const double move : {-30.0, -1.0, -1e-2, -1e-4, 1e-4, 1e-2, 1.0, 30.0}) {
    const double other = std::clamp(x + move, curve.min, curve.max);
    if (log && other <= 0) continue;
    const double earned = price * curve.weight * (other - x);
    const double cost = Value(curve.cost, x);
    EXPECT_GE(Value(curve.cost, other) - cost - earned,
              -1e-11 * (1 + std::abs(cost) + std::abs(earned)));
  }
}

}  // namespace

Cost Points(const std::vector<PiecewiseLinear::Point>& points) {
  return PiecewiseLinear::Through(points).value();
}

Problem Sharing(double total, const std::vector<Curve>& curves, Sense sense) {
  Problem problem{.market = {.sense = sense}, .total = {total}};
  for (const Curve& curve : curves) {
    problem.names.emplace_back(1, static_cast<char>('a' + problem.devices.size() % 26));
    problem.devices.push_back({{curve}});
  }
  return problem;
}

Curve RandomCurve(Random& random) {
  Curve curve{.cost = RandomCost(random)};
  const bool log = std::holds_alternative<LogUtility>(curve.cost);
  curve.min = log ? random.Below(2) : random.Below(8) - 5;
  curve.max = curve.min + random.Below(9) + (log ? 1 : 0);
  if (random.Chance(0.1)) curve.min = -kInfinity;
  if (random.Chance(0.1)) curve.max = kInfinity;
  if (random.Chance(0.3)) curve.weight = random.Uniform(0.1, 3);
  if (random.Chance(0.2)) curve.weight = -curve.weight;
  return curve;
}

Problem RandomProblem(Random& random) {
  Problem problem{.market = {.periods = 1 + random.Below(3),
                             .period_hours = random.Chance(0.5) ? 1 : 0.25,
                             .sense = random.Chance(0.3) ? Sense::kAtMost : Sense::kEqual}};
  problem.devices.resize(1 + random.Below(12));
  for (int period = 0; period < problem.market.periods; ++period) {
    problem.total.push_back(random.Below(25) - 5);
    for (Device& device : problem.devices) device.curves.push_back(RandomCurve(random));
  }
  return problem;
}

Solution Solved(const Problem& problem, const SolveOptions& options) {
  absl::StatusOr<Solution> solution = Solve(problem, options);
  EXPECT_TRUE(solution.ok()) << solution.status();
  return solution.value_or(Solution{});
}

void ExpectEquilibrium(const Problem& problem, const Solution& solution) {
  ASSERT_NE(solution.outcome, Outcome::kStopped) << ReasonText(solution);
  const int periods = problem.market.periods;
  for (int period = 0; period < periods; ++period) {
    const double price = solution.price[period];
    const double shortfall = solution.shortfall[period];
    long double used = 0;
    double magnitude = 1;
    for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
      const Curve& curve = problem.devices[agent].curves[period];
      const double x = solution.x[agent * periods + period];
      ExpectNoGain(curve, x, price);
      used += curve.weight * x;
      magnitude += std::abs(curve.weight * x);
      if (shortfall == 0) continue;
      const double floor = std::holds_alternative<LogUtility>(curve.cost) ? 0 : -kInfinity;
      EXPECT_NEAR(x, shortfall * curve.weight > 0 ? curve.max : std::max(curve.min, floor), 2e-9);
    }
    double missing = problem.total[period] - static_cast<double>(used);
    if (problem.market.sense == Sense::kAtMost) {
      EXPECT_LE(price, 0);
      if (price == 0) missing = std::min(missing, 0.0);
    }
    EXPECT_NEAR(missing, shortfall, 1e-13 * (magnitude + std::abs(shortfall)));
  }
}

}  // namespace evenkeel::math
