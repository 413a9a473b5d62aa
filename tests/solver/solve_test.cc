#include "solver/allocation/solve.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "solver/graph/shapes.h"
#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

using ::testing::DoubleEq;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Problem MeritOrder(double total) {
  return Sharing(total, {Linear(10, 0, 100), Linear(20, 0, 100), Linear(30, 0, 100)});
}

std::string Refusal(const Problem& problem, const SolveOptions& options = {}) {
  return std::string(Solve(problem, options).status().message());
}

TEST(Solve, FillsTheMeritOrder) {
  const Solution solution = Solved(MeritOrder(150));
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_THAT(solution.x, ElementsAre(100, 50, 0));
  EXPECT_EQ(solution.objective, 2000);
  EXPECT_EQ(solution.bound, 2000);
}

TEST(Solve, PricesOneMoreUnitOrElseTheLast) {
  for (const auto& [total, price] : {std::pair{0, 10}, {99, 10}, {100, 20}, {200, 30}, {300, 30}}) {
    EXPECT_THAT(Solved(MeritOrder(total)).price, ElementsAre(price)) << total;
  }
  const Problem decimals = Sharing(0.3, {Linear(1, 0, 0.1), Linear(2, 0, 0.2), Linear(3, 0, 1)});
  EXPECT_THAT(Solved(decimals).price, ElementsAre(3));
}

TEST(Solve, ProvesTheNearestPlanCheapestInAShortfall) {
  EXPECT_EQ(Solved(MeritOrder(300)).outcome, Outcome::kOptimal);
  EXPECT_EQ(Solved(MeritOrder(300.000001)).outcome, Outcome::kShortfall);
  EXPECT_THAT(Solved(MeritOrder(350)).shortfall, ElementsAre(50));
  EXPECT_EQ(Solved(MeritOrder(350)).bound, 6000);
  EXPECT_THAT(Solved(MeritOrder(-5)).shortfall, ElementsAre(-5));
}

TEST(Solve, SharesTiesProRata) {
  EXPECT_THAT(Solved(Sharing(50, {Linear(5, 10, 40), Linear(5, 0, 130)})).x,
              ElementsAre(17.5, 32.5));
  EXPECT_THAT(Solved(Sharing(8, {Linear(5, 0, kInfinity), Linear(5, 0, 9), Linear(5, 0, 1e20)})).x,
              ElementsAre(4, 0, 4));
}

TEST(Solve, LosesNoDigitsToHugeLimits) {
  for (const double huge : {1e9, 1e15, 1e19, 1e20, 1e300, kInfinity}) {
    const Problem problem =
        Sharing(0.3, {Linear(5, -huge, huge), {0, huge, 1, Quadratic{10, 1, 0}}});
    EXPECT_THAT(Solved(problem).x, ElementsAre(DoubleEq(0.1), DoubleEq(0.2))) << huge;
    EXPECT_LT(DefaultQuantum(problem), 1e-14);
  }
}

TEST(Solve, KeepsWattsBesideGigawatts) {
  EXPECT_THAT(Solved(Sharing(1e9, {Linear(4e-5, 0, 3e9), Linear(1e-6, 0, 7)})).x,
              ElementsAre(DoubleEq(1e9 - 7), 7));
}

TEST(Solve, BalancesCostsThatAreAlmostLinear) {
  for (const double quadratic : {1e-9, 1e-13, 1e-16, 1e-20, 1e-310}) {
    const Problem problem = Sharing(
        130, {{0, 100, 1, Quadratic{quadratic, 20}}, {0, 1e20, 1, Quadratic{quadratic, 20}}});
    ExpectEquilibrium(problem, Solved(problem));
  }
}

TEST(Solve, SharesACapByUtility) {
  const std::vector<Curve> curves = {{0, 10, 1, LogUtility{1}}, {0, 10, 1, LogUtility{3}}};
  const Solution tight = Solved(Sharing(8, curves, Sense::kAtMost));
  EXPECT_THAT(tight.x, ElementsAre(DoubleNear(2, 1e-13), DoubleNear(6, 1e-13)));
  EXPECT_THAT(tight.price, ElementsAre(DoubleNear(-0.5, 1e-14)));
  for (const double cap : {20, 30}) {
    const Solution loose = Solved(Sharing(cap, curves, Sense::kAtMost));
    EXPECT_THAT(loose.x, ElementsAre(10, 10));
    EXPECT_THAT(loose.price, ElementsAre(0));
  }
}

TEST(Solve, ReportsALogUtilitySqueezedToNothingAsAShortfall) {
  for (const double total : {10, 5}) {
    const Solution solution = Solved(Sharing(total, {Linear(1, 10, 20), {.cost = LogUtility{7}}}));
    EXPECT_EQ(solution.outcome, Outcome::kShortfall);
    EXPECT_GT(solution.x[1], 0);
  }
}

TEST(Solve, CertifiesAnInfimumThatIsNotAttained) {
  const Solution solution = Solved(Sharing(0, {{.cost = Softplus{.b = 1}}, {}}));
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_NEAR(solution.objective, 0, 1e-15);
}

TEST(Solve, NamesTheAgentsOfAnUnboundedProblem) {
  EXPECT_THAT(
      Refusal(Sharing(0, {Linear(1, 0, 1e20), Linear(2, -1e20, 0)})),
      HasSubstr(R"(unbounded: the cost falls without end as agent "a" takes over from agent "b")"));
  EXPECT_THAT(Refusal(Sharing(0, {{.cost = LogUtility{}}, {}})), HasSubstr("unbounded"));
  EXPECT_THAT(Refusal(Sharing(0, {Linear(1, -kInfinity, 0)}, Sense::kAtMost)),
              HasSubstr("unbounded"));
  EXPECT_EQ(Refusal(Sharing(0, {Linear(2, 0, kInfinity), Linear(2, -kInfinity, 0)})), "");
}

TEST(Solve, AcceptsEndlessRoomsWhosePricesDifferOnlyByRounding) {
  const Problem problem = Sharing(6, {{.weight = 3, .cost = Quadratic{.linear = 0.3}},
                                      {.cost = Quadratic{.linear = 0.1}},
                                      {.cost = Points({{0.1, 0.01}, {0.4, 0.04}, {0.7, 0.07}})}});
  const Solution solution = Solved(problem);
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_NEAR(solution.objective, 0.6, 1e-12);
}

TEST(Solve, MeetsTheOptimalityConditionsOfRandomProblems) {
  for (int seed = 0; seed < 3000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = RandomProblem(random);
    if (CheckBounded(problem).ok()) ExpectEquilibrium(problem, Solved(problem));
  }
}

TEST(Solve, GivesTheSameLargePlanOnAnyNumberOfThreads) {
  Random random(3);
  std::vector<Curve> curves;
  while (curves.size() < 40000) {
    const Curve curve = RandomCurve(random);
    if (std::isfinite(curve.max - curve.min)) curves.push_back(curve);
  }
  // The last agent is too rare for the sample to see, so the first guess at the price is wrong.
  for (const double hidden : {0, 30000}) {
    curves.back() = Linear(0, hidden, hidden);
    const Problem problem = Sharing(40000, curves);
    const Solution solution = Solved(problem);
    ExpectEquilibrium(problem, solution);
    EXPECT_EQ(Solved(problem, {.threads = 3}).x, solution.x);
  }
}

TEST(Solve, PricesOneMoreUnitInALargeProblemWithFewPrices) {
  std::vector<Curve> curves;
  curves.reserve(40000);
  for (int i = 0; i < 40000; ++i) curves.push_back(Linear(i < 20000 ? 10 : 30, 0, 1));
  curves[7] = Linear(20, 0, 1);
  for (const auto& [total, price] :
       {std::pair{0, 10}, {19999, 20}, {20000, 30}, {40000, 30}, {50000, 30}}) {
    const Problem problem = Sharing(total, curves);
    const Solution solution = Solved(problem);
    ExpectEquilibrium(problem, solution);
    EXPECT_THAT(solution.price, ElementsAre(price)) << total;
  }
}

TEST(Solve, StopsWithABalancedPlan) {
  const Solution solution =
      Solved(MeritOrder(150),
             {.on_progress = [](const Progress& /*progress*/) { return StopRequest::kTimeLimit; }});
  EXPECT_EQ(solution.outcome, Outcome::kStopped);
  EXPECT_EQ(solution.reason, Reason::kTimeLimit);
  EXPECT_THAT(solution.x, ElementsAre(50, 50, 50));
}

TEST(DefaultQuantum, IsAPowerOfTwoThatLeavesRoom) {
  const Problem exchange = Sharing(0, {Linear(1, 0, 1e6), Linear(2, -1e6, 0)});
  EXPECT_EQ(DefaultQuantum(exchange), 0x1p-31);
  EXPECT_EQ(DefaultQuantum(MeritOrder(150)), 0x1p-43);
  EXPECT_EQ(DefaultQuantum(Sharing(150, {})), 0x1p-40);
  EXPECT_EQ(DefaultQuantum(Sharing(0, {})), 0x1p-35);
}

TEST(Rcd, ReachesTheOptimumOfRandomProblemsOnACompleteGraph) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = RandomProblem(random);
    if (!CheckBounded(problem).ok()) continue;
    const Graph graph = Graph::Complete(static_cast<int>(problem.devices.size()));
    const Solution best = Solved(problem);
    const Solution traded = Solved(problem, {.method = Method::kRcd,
                                             .graph = &graph,
                                             .tau = std::clamp(graph.size(), 2, 2 + seed % 3)});
    EXPECT_EQ(traded.outcome, best.outcome) << ReasonText(traded);
    EXPECT_NEAR(traded.objective, best.objective, 1e-6 * std::max(1.0, std::abs(best.objective)));
  }
}

TEST(Rcd, ReportsAStallThatALongerPathAvoids) {
  const Problem problem = Sharing(60, {Linear(9, 0, 50), Linear(1, 10, 10), Linear(2, 0, 50)});
  const Graph line = MakeShape("line", 3).value_or(Graph());
  const Solution pairs = Solved(problem, {.method = Method::kRcd, .graph = &line});
  EXPECT_EQ(pairs.outcome, Outcome::kStopped);
  EXPECT_THAT(ReasonText(pairs), HasSubstr("stalled"));
  EXPECT_THAT(pairs.shortfall, ElementsAre(0));
  EXPECT_THAT(Solved(problem, {.method = Method::kRcd, .graph = &line, .tau = 3}).x,
              ElementsAre(0, 10, 50));
  EXPECT_THAT(Refusal(problem, {.method = Method::kRcd, .graph = &line, .tau = 4}),
              HasSubstr("no path of 4"));
  EXPECT_THAT(Refusal(problem, {.method = Method::kRcd, .graph = &line, .tau = 1}),
              HasSubstr("at least 2"));
}

TEST(Rcd, RepeatsForOneSeedAndKeepsTheStepLimit) {
  std::vector<Curve> curves;
  curves.reserve(20);
  for (int i = 0; i < 20; ++i) curves.push_back({.cost = Softplus{1.0 + i, 3, 0.5 * i, 1}});
  const Graph graph = Graph::Complete(20);
  const auto run = [&](uint64_t seed) {
    return Solved(Sharing(0, curves),
                  {.method = Method::kRcd, .graph = &graph, .max_steps = 33, .seed = seed});
  };
  EXPECT_EQ(run(1).steps, 33);
  EXPECT_EQ(run(1).reason, Reason::kStepLimit);
  EXPECT_EQ(run(1).x, run(1).x);
  EXPECT_NE(run(1).x, run(2).x);
}

}  // namespace
}  // namespace evenkeel::math
