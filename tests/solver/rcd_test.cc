#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>

#include "solver/allocation/constants.h"
#include "solver/allocation/exchange.h"
#include "solver/allocation/promises.h"
#include "solver/allocation/trade.h"
#include "solver/graph/shapes.h"
#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

// The paper's test function (28), or only its quadratic part.
Problem SmoothProblem(int agents, bool quadratic, int periods = 1) {
  Random random(agents);
  Problem problem = {.market = {.periods = periods}, .total = std::vector(periods, 5.0)};
  for (int agent = 0; agent < agents; ++agent) {
    problem.names.push_back(std::to_string(agent));
    Device& device = problem.devices.emplace_back();
    for (int period = 0; period < periods; ++period) {
      const Softplus cost = {random.Uniform(1, 15), random.Uniform(-9, 9), random.Uniform(-15, 15),
                             random.Uniform(-15, 15)};
      device.curves.push_back(
          {.cost = quadratic ? Cost(Quadratic{cost.a, cost.a * cost.c}) : cost});
    }
  }
  return problem;
}

SolveOptions Rcd(const Graph& graph, int tau, const char* rule) {
  return {.method = Method::kRcd,
          .graph = &graph,
          .tau = tau,
          .probabilities = design::Rule::Parse(rule).value()};
}

// Over 200 seeds, and above the optimum.
double MeanExcess(Problem problem, SolveOptions options, double steps) {
  problem.market.tolerance = 1e-15;
  const double best = Solved(problem).objective;
  options.max_steps = static_cast<int64_t>(steps);
  double sum = 0;
  for (options.seed = 1; options.seed <= 200; ++options.seed) {
    sum += Solved(problem, options).objective - best;
  }
  return sum / 200;
}

TEST(FreeStep, IsWhatASearchOfTheUpperModelFinds) {
  Random random(1);
  for (size_t tau = 2; tau <= 7; ++tau) {
    std::vector<double> slopes(tau);
    std::vector<double> spreads(tau);
    for (double& slope : slopes) slope = random.Uniform(-9, 9);
    for (double& spread : spreads) spread = random.Uniform(0.2, 4);
    const auto model = [&](size_t i, double move) {
      return (slopes[i] + move / spreads[i] / 2) * move;
    };
    // Shifts ever smaller amounts between any two agents, while that helps.
    std::vector<double> searched(tau);
    for (int trial = 0; trial < 30'000; ++trial) {
      const size_t i = random.Below(tau);
      const size_t j = (i + 1 + random.Below(tau - 1)) % tau;
      const double shift = 10 * std::pow(0.5, trial / 1200.0);
      if (model(i, searched[i] + shift) + model(j, searched[j] - shift) <
          model(i, searched[i]) + model(j, searched[j])) {
        searched[i] += shift;
        searched[j] -= shift;
      }
    }
    std::vector<double> moves(tau);
    FreeStep(slopes, spreads, moves);
    EXPECT_THAT(moves, testing::Pointwise(testing::DoubleNear(1e-5), searched));
  }
}

TEST(FreeStep, BalancesACostThatIsAlmostLinear) {
  std::vector<double> moves(3);
  FreeStep(std::vector{0.1, 20.7, 33.3}, std::vector{1.0, 1e17, 2.0}, moves);
  EXPECT_THAT(moves, testing::Pointwise(testing::DoubleNear(1e-12), {20.6, 4.6, -25.2}));
}

TEST(Exchange, TradesAsTheQuotesOfAClusterDo) {
  for (int seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const Problem problem = RandomProblem(random);
    const size_t tau = std::min<size_t>(2 + seed % 3, problem.devices.size());
    const int periods = problem.market.periods;
    std::vector<int> group(tau);
    std::iota(group.begin(), group.end(), 0);
    const auto exchange = Exchange::Make(problem, tau);
    std::vector<double> before;
    exchange->CopyHoldings(before);
    exchange->Trade(group);
    std::vector<double> after;
    exchange->CopyHoldings(after);
    for (int period = 0; period < periods; ++period) {
      std::vector<Quote> quotes(tau);
      std::vector<double> moves(tau);
      for (size_t i = 0; i < tau; ++i) {
        const double holding = before[i * periods + period];
        quotes[i] = MakeQuote(problem.devices[i].curves[period], problem.market.sense, holding,
                              4 * kEpsilon * std::abs(holding));
      }
      Step(quotes, moves);
      for (size_t i = 0; i < tau; ++i) {
        ASSERT_NEAR(after[i * periods + period], before[i * periods + period] + moves[i], 1e-9)
            << seed;
      }
    }
    double cost = 0;
    for (size_t i = 0; i < problem.devices.size(); ++i) {
      const auto holding = std::span(after).subspan(i * periods, periods);
      cost += Follow(problem.devices[i], problem.market, holding).cost;
    }
    ASSERT_NEAR(exchange->TotalCost(), cost, 1e-9) << seed;
  }
}

// With quadratic costs the upper model is exact, so the closed form of G gives the mean itself.
TEST(Theorems, ATradeOnACompleteGraphClosesItsShareOfTheGap) {
  const Problem problem = SmoothProblem(20, true);
  const Graph graph = Graph::Complete(20);
  for (const int tau : {2, 4, 12}) {
    const SolveOptions options = Rcd(graph, tau, "lipschitz");
    const int steps = 20 / tau;
    const double left = MeanExcess(problem, options, steps) / MeanExcess(problem, options, 0);
    EXPECT_NEAR(left, std::pow(1 - (tau - 1) / 19.0, steps), 0.04) << tau;
  }
}

// A promise for a tolerance is the theorem's bound at that many steps.
TEST(Theorems, TheMeanGapKeepsEveryPromise) {
  std::map<std::string, int> kept;
  for (const auto& [shape, tau, rule] : {std::tuple{"complete", 2, "lipschitz"},
                                         {"complete", 5, "lipschitz"},
                                         {"ring", 2, "uniform"},
                                         {"line", 3, "power:1"},
                                         {"line", 2, "radius"}}) {
    const Graph graph = MakeShape(shape, 8).value();
    const SolveOptions options = Rcd(graph, tau, rule);
    Problem problem = SmoothProblem(8, tau == 2);
    problem.market.period_hours = 0.25;
    const double best = Solved(problem).objective;
    const double first = MeanExcess(problem, options, 0);
    const auto found =
        design::Assess(graph, tau, options.probabilities, ConstantsOf(problem.devices));
    for (const double share : {0.5, 0.02}) {
      problem.market.tolerance = share * first / std::abs(best);
      const Promises promised = PromisesFor(problem, graph, options.probabilities, *found).value();
      EXPECT_FALSE(promised.conditional);
      for (const auto& [theorem, steps] : promised.promises) {
        EXPECT_LE(MeanExcess(problem, options, steps), share * first) << rule << " " << theorem;
        ++kept[theorem];
      }
    }
  }
  EXPECT_EQ(kept, (std::map<std::string, int>{{"3.1", 10}, {"3.2", 10}, {"3.3", 4}}));
}

TEST(Theorems, PromiseWhatTheirFormulasGive) {
  // L = sigma = 2, the start costs 14 too much, each R^2 is 14, and G has the eigenvalue 1/4.
  Problem problem = Sharing(
      0, {{.cost = Quadratic{1, -6}}, {.cost = Quadratic{1, 2}}, {.cost = Quadratic{1, 4}}});
  problem.market.tolerance = 0.0011;
  const Graph graph = Graph::Complete(3);
  const design::Rule rule = {.power = -1};
  const auto found = design::Assess(graph, 2, rule, ConstantsOf(problem.devices));
  const Promises promised = PromisesFor(problem, graph, rule, *found).value();
  ASSERT_EQ(promised.promises.size(), 3);
  EXPECT_EQ(promised.promises[0].steps, std::ceil(2 * (2 * 14 / 0.5) / (0.0011 * 14)));
  EXPECT_EQ(promised.promises[1].steps, 10);
  EXPECT_EQ(promised.promises[2].steps, std::ceil(2 * 2 * (3 * 2 * 14) / (0.0011 * 14)));
  problem.devices[0].curves[0].max = 1;
  EXPECT_TRUE(PromisesFor(problem, graph, rule, *found)->conditional);
}

TEST(Rcd, SolvesBlocksOfPeriodsForEveryTauAndRule) {
  const Problem problem = SmoothProblem(9, false, 3);
  const double best = Solved(problem).objective;
  for (const char* shape : {"complete", "line", "grid"}) {
    const Graph graph = MakeShape(shape, 9).value();
    int tau = 2;
    for (const char* rule :
         {"spectral", "radius", "strong", "uniform", "lipschitz", "power:2", "strong", "radius"}) {
      const Solution traded = Solved(problem, Rcd(graph, tau++, rule));
      EXPECT_EQ(traded.outcome, Outcome::kOptimal) << shape << " " << rule;
      EXPECT_NEAR(traded.objective / best, 1, 1.1e-6);
    }
  }
}

TEST(Rcd, GivesOneAnswerWhateverTheThreadsAndTheTrace) {
  const Problem problem = SmoothProblem(8000, false, 16);
  const Graph graph = Graph::Complete(8000);
  SolveOptions options = Rcd(graph, 2, "lipschitz");
  options.max_steps = 30'000;
  const Solution plain = Solved(problem, options);
  options.threads = 3;
  options.detailed_progress = true;
  std::vector<double> costs;
  options.on_progress = [&](const Progress& progress) {
    if (progress.objective) costs.push_back(*progress.objective);
    return StopRequest::kNone;
  };
  EXPECT_TRUE(Solved(problem, options).x == plain.x);
  EXPECT_EQ(costs.size(), 9);
  EXPECT_TRUE(std::ranges::is_sorted(costs, std::greater()));
}

}  // namespace
}  // namespace evenkeel::math
