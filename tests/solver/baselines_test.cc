#include "solver/allocation/baselines.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/graph/shapes.h"
#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

constexpr Method kBaselines[] = {Method::kCenterFree, Method::kProjectedGradient};

Problem SoftplusAgents(int count) {
  Random random(3);
  std::vector<Curve> curves(count);
  for (Curve& curve : curves) {
    curve.weight = random.Chance(0.3) ? -2 : 1;
    curve.cost = Softplus{random.Uniform(1, 9), random.Uniform(-5, 5), random.Uniform(-9, 9),
                          random.Uniform(-3, 3)};
  }
  return Sharing(5, curves);
}

// One step as the paper writes it.
std::vector<double> PublishedStep(const Problem& problem, const Graph& graph, Method method,
                                  std::vector<double> x) {
  const int count = graph.size();
  std::vector<double> g(count);
  std::vector<double> lipschitz(count);
  double mean = 0;
  for (int i = 0; i < count; ++i) {
    const Curve& curve = problem.devices[i].curves[0];
    const auto [a, b, c, d] = std::get<Softplus>(curve.cost);
    g[i] = (a * (x[i] - c) + b / (1 + std::exp(-b * (x[i] - d)))) / curve.weight;
    lipschitz[i] = (a + b * b / 4) / (curve.weight * curve.weight);
    mean += g[i] / count;
  }
  const auto weight = [&](int i) { return 1 / ((graph.Degree(i) + 1) * lipschitz[i]); };
  for (int i = 0; i < count; ++i) {
    double move = 0;
    for (int j = 0; j < count; ++j) {
      if (i != j && graph.Adjacent(i, j)) move += std::min(weight(i), weight(j)) * (g[j] - g[i]);
    }
    if (method == Method::kProjectedGradient) move = (mean - g[i]) / std::ranges::max(lipschitz);
    x[i] += move / problem.devices[i].curves[0].weight;
  }
  return x;
}

TEST(Baselines, StepAsPublishedAndReachTheOptimum) {
  const Problem problem = SoftplusAgents(8);
  const double best = Solved(problem).objective;
  for (const Method method : kBaselines) {
    for (const char* shape : {"complete", "ring", "star", "grid"}) {
      SCOPED_TRACE(std::string(MethodName(method)) + " on " + shape);
      const Graph graph = MakeShape(shape, 8).value();
      std::vector<double> x =
          Solved(problem, {.method = method, .graph = &graph, .max_steps = 0}).x;
      for (int step = 0; step < 5; ++step) x = PublishedStep(problem, graph, method, x);
      const Solution five = Solved(problem, {.method = method, .graph = &graph, .max_steps = 5});
      EXPECT_EQ(five.steps, 5);
      EXPECT_THAT(five.x, Pointwise(DoubleNear(1e-12), x));

      const Solution all = Solved(problem, {.method = method, .graph = &graph});
      EXPECT_EQ(all.outcome, Outcome::kOptimal);
      EXPECT_NEAR(all.objective, best, 1e-6 * best);
    }
  }
}

TEST(Baselines, TakeLinearCostsAndSayWhenTheyStall) {
  const Curve flat = {.cost = Quadratic{.linear = 4}};
  const Graph complete = Graph::Complete(3);
  for (const Method method : kBaselines) {
    const SolveOptions options = {.method = method, .graph = &complete};
    const Solution solution = Solved(Sharing(9, {flat, flat, {.cost = Quadratic{1}}}), options);
    EXPECT_THAT(solution.x, Pointwise(DoubleNear(0.01), {3.5, 3.5, 2.0}));
    // The steep agent sets the pace of the others.
    const Graph line = MakeShape("line", 3).value();
    const Problem stiff =
        Sharing(0, {{.cost = Quadratic{1, 9}}, {.cost = Quadratic{1e12}}, {.cost = Quadratic{1}}});
    EXPECT_EQ(Solved(stiff, {.method = method, .graph = &line}).reason, Reason::kBaselineStalled);
  }
}

TEST(Baselines, RefuseLimitsAndKinks) {
  const Curve smooth = {.cost = Quadratic{1}};
  const Graph pair = Graph::Complete(2);
  for (const auto& [problem, flaw] : std::vector<std::pair<Problem, std::string>>{
           {Sharing(1, {smooth, {.min = 0, .weight = -1}}), R"(agent "b" has a min, but)"},
           {Sharing(1, {smooth, {.max = 5}}), "has a max, but"},
           {Sharing(1, {smooth, {.cost = Points({{0, 0}, {1, 1}, {2, 3}})}}), "kink"},
           {Sharing(1, {smooth, {.cost = LogUtility{}}}), "log utility"},
           {Sharing(1, {smooth, smooth}, Sense::kAtMost), "at_most"}}) {
    for (const Method method : kBaselines) {
      const absl::Status status = Solve(problem, {.method = method, .graph = &pair}).status();
      EXPECT_THAT(std::string(status.message()), HasSubstr(flaw));
    }
  }
}

}  // namespace
}  // namespace evenkeel::math
