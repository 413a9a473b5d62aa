#include "solver/allocation/clearing.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

struct ClearingRun {
  ClearingResult result;
  int sweeps = 0;
  // Empty where a bidder refused the award.
  std::vector<double> targets;
};

// Runs a clearing as a tree would, with `tamper` between the bidders and the auctioneer.
ClearingRun Clear(
    const Problem& problem, const std::function<void(Tally&)>& tamper = [](Tally& /*tally*/) {}) {
  std::vector<std::unique_ptr<Bidder>> bidders;
  bidders.reserve(problem.devices.size());
  for (const Device& device : problem.devices)
    bidders.push_back(Bidder::For(device, problem.market));
  const auto gather = [&](const auto& answer) {
    Tally sum = answer(*bidders[0]);
    for (size_t i = 1; i < bidders.size(); ++i) std::ignore = sum.Add(answer(*bidders[i]));
    tamper(sum);
    return sum;
  };
  const auto auctioneer = Auctioneer::For(problem.market, problem.total,
                                          gather([](Bidder& bidder) { return bidder.Open(); }));
  ClearingRun run;
  for (auto question = auctioneer->Ask(); question && run.sweeps < 99;
       question = auctioneer->Ask()) {
    auctioneer->Hear(
        gather([&](Bidder& bidder) { return bidder.Answer(*question).value_or(Tally{}); }));
    ++run.sweeps;
  }
  run.result = auctioneer->result();
  for (const auto& bidder : bidders) {
    for (const double target : bidder->Target(run.result.award).value_or(std::vector<double>{})) {
      run.targets.push_back(target);
    }
  }
  return run;
}

void ExpectSameAsSolve(const Problem& problem, const ClearingRun& run) {
  const Solution solution = Solved(problem);
  EXPECT_EQ(run.result.kind == ClearingResult::Kind::kShortfall,
            solution.outcome == Outcome::kShortfall);
  ASSERT_EQ(run.targets.size(), solution.x.size());
  const size_t periods = problem.total.size();
  Solution cleared = solution;
  cleared.price = run.result.price;
  cleared.x.clear();
  double cost = 0;
  for (const Device& device : problem.devices) {
    const Position position =
        Follow(device, problem.market, std::span(run.targets).subspan(cleared.x.size(), periods));
    cleared.x.insert(cleared.x.end(), position.x.begin(), position.x.end());
    cost += position.cost;
    EXPECT_TRUE(std::isfinite(DualTerm(device, problem.market, cleared.price)));
  }
  EXPECT_NEAR(cost, solution.objective, 1e-11 * std::max(1.0, std::abs(cost)));
  ExpectEquilibrium(problem, cleared);
}

TEST(Clearing, AgreesWithSolveInFewSweeps) {
  int sweeps = 0;
  int clearings = 0;
  for (int seed = 0; seed < 3000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = RandomProblem(random);
    const ClearingRun run = Clear(problem);
    ASSERT_EQ(run.result.kind != ClearingResult::Kind::kUnbounded, CheckBounded(problem).ok());
    if (run.result.kind == ClearingResult::Kind::kUnbounded) continue;
    ExpectSameAsSolve(problem, run);
    EXPECT_LE(run.sweeps, 20);
    sweeps += run.sweeps;
    ++clearings;
  }
  EXPECT_GT(clearings, 2000);
  EXPECT_LE(sweeps, 6 * clearings);
}

TEST(Clearing, FindsOneStepAmongThousandsSpreadOverManyDecades) {
  Random random(1);
  std::vector<Curve> curves(2000);
  for (Curve& curve : curves) curve = Linear(std::exp(random.Uniform(-20, 20)), 0, 1);
  const Problem problem = Sharing(700.5, curves);
  const ClearingRun run = Clear(problem);
  ExpectSameAsSolve(problem, run);
  EXPECT_LE(run.sweeps, 10);
}

TEST(Clearing, EndsWithFiniteNumbersWhateverTheTalliesHold) {
  constexpr std::array kNonsense = {
      0.0,       -1.0,       7.0,
      1e-320,    1.7e308,    -1.7e308,
      kInfinity, -kInfinity, std::numeric_limits<double>::quiet_NaN()};
  for (int seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const ClearingRun run = Clear(RandomProblem(random), [&](Tally& tally) {
      for (std::vector<double>* values : {&tally.sums, &tally.maxima}) {
        for (double& value : *values) {
          if (random.Chance(0.1)) value = kNonsense[random.Below(6 + seed % 4)];
        }
        if (random.Chance(0.01)) values->push_back(1);
      }
    });
    ASSERT_LT(run.sweeps, 40) << seed;
    for (const auto* values : {&run.result.price, &run.result.award.values, &run.targets}) {
      for (const double value : *values) ASSERT_TRUE(std::isfinite(value)) << seed;
    }
  }
}

TEST(Bidder, RefusesMalformedQuestions) {
  const Problem problem = Sharing(5, {Linear(3, 0, kInfinity)});
  const auto bidder = Bidder::For(problem.devices[0], problem.market);
  const Question good =
      Auctioneer::For(problem.market, problem.total, bidder->Open())->Ask().value_or(Question{});
  EXPECT_TRUE(bidder->Answer(good));
  EXPECT_FALSE(bidder->Target(good));
  const std::vector<std::vector<double>> malformed = {{},
                                                      {0},
                                                      {1, 3},
                                                      {-1, 3},
                                                      {0.5, 3},
                                                      {0, 4},
                                                      {0, -kInfinity},
                                                      {0, std::nan("")},
                                                      std::vector<double>(100)};
  for (const auto& values : malformed) EXPECT_FALSE(bidder->Answer({good.kind, values}));

  const Question award = Clear(problem).result.award;
  EXPECT_EQ(bidder->Target(award), std::vector<double>{5});
  EXPECT_FALSE(bidder->Answer(award));
  for (size_t i = 0; i < award.values.size(); ++i) {
    Question broken = award;
    broken.values[i] = kInfinity;
    EXPECT_FALSE(bidder->Target(broken));
  }
}

TEST(Tally, AddsOnlyItsOwnShape) {
  Tally tally = {{1}, {5}};
  EXPECT_FALSE(tally.Add({{1}, {}}));
  EXPECT_TRUE(tally.Add({{2}, {4}}));
  EXPECT_EQ(tally.sums[0], 3);
  EXPECT_EQ(tally.maxima[0], 5);
}

}  // namespace
}  // namespace evenkeel::math
