#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "solver/fit/engine.h"
#include "solver/fit/fit_problem.h"
#include "tests/solver/lasso.h"

namespace evenkeel::math {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

constexpr int kLassoBlocks = 24;
const FitSettings kBoxedLasso = {.loss = Loss::kSquared,
                                 .penalty = {.l1 = 0.01, .lower = -1, .upper = 1}};

// The objective before the first step, and after each.
std::vector<double> PrcdObjectives(const Dataset& data, const FitSettings& settings, int tau,
                                   uint64_t seed, int steps) {
  const FitGraph graph(data, settings);
  BlockDescent descent(graph.problem(), BlockMethod::kPrcd, tau, seed);
  std::vector<double> values;
  for (int step = 0; step <= steps; ++step, descent.Step()) {
    values.push_back(
        FitObjective(data, settings, graph.Weights(descent.x()), graph.Intercept(descent.x())));
  }
  return values;
}

TEST(Prcd, TheWeightsAreThePapers) {
  // The rows are (1, 2, 0) and (0, 3, 4), whose L_j are 5/2 and 25/2.
  const Dataset data = {
      {.row_count = 2, .starts = {0, 1, 3, 4}, .rows = {0, 0, 1, 1}, .values = {1, 2, 3, 4}},
      {0, 0}};
  const FitGraph graph(data, kBoxedLasso);
  const auto weights = [&](BlockMethod method, int tau) {
    return BlockDescent(graph.problem(), method, tau, 1).weights();
  };
  EXPECT_THAT(weights(BlockMethod::kPrcd, 2), Pointwise(DoubleNear(1e-12), {2.5, 15.0, 12.5}));
  EXPECT_THAT(weights(BlockMethod::kPcdm, 1), Pointwise(DoubleNear(1e-12), {0.5, 6.5, 8.0}));
  EXPECT_THAT(weights(BlockMethod::kPcdm, 3), Pointwise(DoubleNear(1e-12), {1.0, 13.0, 16.0}));
}

TEST(Prcd, NoStepRaisesTheObjective) {
  const std::vector<FitSettings> all = {kBoxedLasso,
                                        {.penalty = {.l1 = 0.002, .l2 = 0.01}, .intercept = true},
                                        {.penalty = {.norm = 0.01}, .groups = {{0, 5, 9}, {1, 2}}}};
  for (const FitSettings& settings : all) {
    for (const double density : {0.1, 1.0}) {
      const Dataset data = RandomRows(settings.loss, 40, kLassoBlocks, density, 1);
      for (int tau = 1; tau <= kLassoBlocks + 1; ++tau) {
        const std::vector<double> values = PrcdObjectives(data, settings, tau, tau, 60);
        for (size_t k = 1; k < values.size(); ++k) ASSERT_LE(values[k], values[k - 1] + 1e-15);
        EXPECT_LT(values.back(), values.front());
      }
    }
  }
}

TEST(Prcd, TheMeanOverSeedsStaysUnderTheBound) {
  constexpr int kSeeds = 40;
  constexpr int kSteps = 200;
  const Dataset data = RandomRows(Loss::kSquared, 60, kLassoBlocks, 0.1, 2);
  const PlainFit best = FitPlainly(data, kBoxedLasso);
  const FitGraph graph(data, kBoxedLasso);
  const std::vector<double> w = BlockDescent(graph.problem(), BlockMethod::kPrcd, 1, 1).weights();
  double radius = 0;
  for (int i = 0; i < kLassoBlocks; ++i) radius += w[i] * best.weights[i] * best.weights[i];
  for (const int tau : {1, 5, kLassoBlocks}) {
    std::vector<double> excess(kSteps + 1);
    for (int seed = 1; seed <= kSeeds; ++seed) {
      const std::vector<double> values = PrcdObjectives(data, kBoxedLasso, tau, seed, kSteps);
      for (int k = 0; k <= kSteps; ++k) excess[k] += (values[k] - best.objective) / kSeeds;
    }
    const auto bound = [&](int k) {
      return kLassoBlocks * (radius / 2 + excess[0]) / (tau * k + kLassoBlocks);
    };
    for (int k = 0; k <= kSteps; ++k) ASSERT_LE(excess[k], bound(k)) << tau << " " << k;
    // So a method that stood still would fail.
    EXPECT_LT(bound(kSteps), excess[0]);
  }
}

TEST(Prcd, TheRateOnALassoIsLinear) {
  // With fewer rows than features it is not strongly convex.
  const FitSettings lasso = {.loss = Loss::kSquared, .penalty = {.l1 = 0.05}};
  const Dataset data = RandomRows(Loss::kSquared, 20, kLassoBlocks, 0.15, 3);
  const double best = FitPlainly(data, lasso).objective;
  const std::vector<double> values = PrcdObjectives(data, lasso, 6, 1, 20'000);
  const auto steps_to = [&](double excess) {
    return std::ranges::find_if(values, [&](double v) { return v - best <= excess; }) -
           values.begin();
  };
  ASSERT_LT(steps_to(1e-12), std::ssize(values));
  // At a rate of 1/k, each three digits would take a thousand times as long as the three before.
  EXPECT_LT(steps_to(1e-12) - steps_to(1e-9), 2 * (steps_to(1e-9) - steps_to(1e-6)));
}

TEST(Prcd, ThreadsDoNotChangeTheIterates) {
  const Dataset data = RandomRows(Loss::kSquared, 2000, 200, 0.5, 4);
  const FitGraph graph(data, kBoxedLasso);
  BlockDescent alone(graph.problem(), BlockMethod::kPrcd, 150, 7, 1);
  BlockDescent together(graph.problem(), BlockMethod::kPrcd, 150, 7, 3);
  for (int step = 0; step < 10; ++step) {
    alone.Step();
    together.Step();
  }
  EXPECT_EQ(alone.x(), together.x());
  EXPECT_THAT(alone.x(), testing::Contains(testing::Ne(0)));
}

}  // namespace
}  // namespace evenkeel::math
