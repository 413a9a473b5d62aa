#include "evenkeel/solver.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "solver/random.h"

namespace evenkeel::solver {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
using testing::ThrowsMessage;

Function Power(double factor, double power) {
  return {[=](double x) { return factor * std::pow(x, power); },
          [=](double x) { return factor * power * std::pow(x, power - 1); }};
}

Function MinusLog(double weight) {
  return {[=](double x) { return -weight * std::log(x); }, [=](double x) { return -weight / x; }};
}

TEST(Library, AllFormsOfCostMeetAtOnePrice) {
  const Result result = Solve({.total = 14,
                               .agents = {{.max = 9, .cost = Power(1, 3)},
                                          {.cost = Quadratic{.quadratic = 2}},
                                          {.cost = Points{{{0, 0}, {5, 10}, {6, 30}}}},
                                          {.max = 2, .cost = Quadratic{.linear = 1}, .weight = 2}},
                               .tolerance = 1e-10});
  EXPECT_EQ(result.status, Status::kOptimal);
  EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-4), {2, 3, 5, 2}));
  EXPECT_NEAR(result.price, 12, 1e-3);
  EXPECT_NEAR(result.cost, 38, 1e-8);
  EXPECT_LE(result.bound.value_or(39), 38 + 1e-12);
}

TEST(Library, FunctionsMayBeInfiniteAtALimit) {
  // Each share is in proportion to its weight.
  math::Random random(1);
  for (int run = 0; run < 30; ++run) {
    Problem problem = {.total = std::pow(10, random.Uniform(-3, 6)), .at_most = run % 2 == 0};
    std::vector<double> weights(2 + run);
    double sum = 0;
    for (double& weight : weights) {
      sum += weight = std::pow(10, random.Uniform(-2, 2));
      problem.agents.push_back({.max = 100 * problem.total, .cost = MinusLog(weight)});
    }
    double best = 0;
    for (const double weight : weights) best -= weight * std::log(problem.total * weight / sum);
    const Result result = Solve(problem);
    const double size = std::max(1.0, std::abs(best));
    ASSERT_EQ(result.status, Status::kOptimal) << run;
    EXPECT_NEAR(result.cost, best, 1.01e-6 * size);
    EXPECT_LE(result.bound.value_or(best + size), best + 1e-10 * size);
  }
}

TEST(Library, AKinkAndAFixedAgentAreExact) {
  const Function distance = {[](double x) { return 5 * std::abs(x - 1.3); },
                             [](double x) { return x < 1.3 ? -5 : 5; }};
  const Result result = Solve({.total = 6,
                               .agents = {{.max = 7, .cost = distance},
                                          {.min = 2, .max = 2, .cost = Power(1, 2)},
                                          {.cost = Quadratic{.linear = 1}}}});
  EXPECT_THAT(result.x, Pointwise(DoubleNear(1e-9), {1.3, 2.0, 2.7}));
  EXPECT_NEAR(result.cost, 6.7, 1e-9);
}

TEST(Library, AShortfallIsReported) {
  const Result result = Solve({.total = 5, .agents = {{.max = 2, .cost = Power(1, 2)}}});
  EXPECT_EQ(result.status, Status::kShortfall);
  EXPECT_EQ(result.shortfall, 3);
  EXPECT_EQ(result.cost, 4);
}

TEST(Library, BadProblemsAreRefusedByName) {
  const double infinity = std::numeric_limits<double>::infinity();
  for (const auto& [agent, expected] : std::vector<std::pair<Agent, std::string>>{
           {{.name = "a", .min = 2, .max = 1}, "agent \"a\": min"},
           {{.max = NAN}, "agent \"#1\": min"},
           {{.weight = 0}, "weight"},
           {{.cost = Quadratic{-1}}, "must not be negative"},
           {{.cost = Points{{{0, 0}}}}, "two points"},
           {{.cost = Power(1, 2)}, "finite limits"},
           {{.max = 1, .cost = Function{}}, "value and slope"},
           {{.min = 1, .max = 9, .cost = Power(1, 0.5)}, "not convex"},
           {{.min = -2, .max = 1, .cost = MinusLog(1)}, "not finite"},
           {{.min = -infinity, .cost = Quadratic{.linear = 1}}, "unbounded"}}) {
    const Problem problem = {.total = 1, .agents = {{}, agent}};
    EXPECT_THAT([&] { Solve(problem); }, ThrowsMessage<std::invalid_argument>(HasSubstr(expected)));
  }
}

}  // namespace
}  // namespace evenkeel::solver
