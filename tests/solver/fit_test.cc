#include "solver/fit/fit.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "tests/solver/lasso.h"

namespace evenkeel::math {
namespace {

TEST(Fit, EveryMethodAndPenaltyMeetsAPlainSolver) {
  const std::vector<Penalty> penalties = {{.l1 = 0.02},
                                          {.l2 = 0.05},
                                          {.l1 = 0.01, .l2 = 0.01, .lower = 0},
                                          {.lower = -0.3, .upper = 0.4},
                                          {.l1 = 0.01, .lower = 0.1, .upper = 2},
                                          {.norm = 0.03},
                                          {.l1 = 0.01, .l2 = 0.01, .norm = 0.01}};
  uint64_t seed = 0;
  for (const Loss loss : {Loss::kLogistic, Loss::kSquared}) {
    for (const Penalty& penalty : penalties) {
      for (const bool intercept : {false, true}) {
        SCOPED_TRACE(++seed);
        const Dataset data = RandomRows(loss, 50, 9, 0.4, seed);
        FitSettings settings = {.loss = loss, .penalty = penalty, .intercept = intercept};
        if (penalty.norm > 0) settings.groups = {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}};
        const double best = FitPlainly(data, settings, penalty.norm > 0 ? 3 : 1).objective;
        for (const BlockOptions& options : {BlockOptions{},
                                            {.method = BlockMethod::kPrcd, .tau = 4},
                                            {.method = BlockMethod::kPcdm, .tau = 2}}) {
          const FitSolution fit = SolveFit(data, settings, options);
          EXPECT_EQ(fit.outcome, Outcome::kOptimal) << ReasonText(fit);
          EXPECT_NEAR(FitObjective(data, settings, fit.weights, fit.intercept), best, 2e-6);
          EXPECT_LE(fit.certificate.bound.value_or(kInfinity), best + 1e-12);
        }
      }
    }
  }
}

TEST(Fit, AnEarlyStopIsHonest) {
  const Dataset data = RandomRows(Loss::kLogistic, 60, 12, 0.4, 1);
  const FitSettings settings = {.penalty = {.l1 = 0.005}, .intercept = true};
  const double best = FitPlainly(data, settings).objective;
  for (const int steps : {0, 1, 2}) {
    const FitSolution fit = SolveFit(data, settings, {.max_steps = steps});
    EXPECT_EQ(fit.outcome, Outcome::kStopped);
    EXPECT_LE(fit.certificate.bound.value_or(kInfinity), best);
    EXPECT_NEAR(fit.certificate.objective, FitObjective(data, settings, fit.weights, fit.intercept),
                1e-12);
  }
}

TEST(Fit, WithoutAPenaltyItStopsOnAResidual) {
  const Dataset data = RandomRows(Loss::kSquared, 60, 9, 0.5, 2);
  const FitSettings settings = {.loss = Loss::kSquared, .intercept = true};
  const FitSolution fit = SolveFit(data, settings, {});
  EXPECT_EQ(fit.outcome, Outcome::kOptimal);
  EXPECT_FALSE(fit.certificate.bound.has_value());
  EXPECT_LE(fit.certificate.residual.value_or(1), 1e-6);
  EXPECT_NEAR(fit.certificate.objective, FitPlainly(data, settings).objective, 1e-9);
}

TEST(Fit, BadlyScaledEmptyAndRepeatedColumnsConverge) {
  for (const Loss loss : {Loss::kLogistic, Loss::kSquared}) {
    for (uint64_t seed = 1; seed <= 10; ++seed) {
      SCOPED_TRACE(seed);
      Dataset data = RandomRows(loss, 200, 13, 0.6, seed);
      const SparseMatrix plain = data.matrix;
      for (int j = 0; j < 13; ++j) {
        for (size_t k = plain.starts[j]; k < plain.starts[j + 1]; ++k) {
          data.matrix.values[k] *= std::pow(10, j - 6);
        }
      }
      data.matrix.AddColumn(plain.column(6));
      data.matrix.EndColumn();
      const FitSettings settings = {.loss = loss, .penalty = {.l1 = 1e-3}, .intercept = true};
      const FitSolution fit = SolveFit(data, settings, {});
      EXPECT_EQ(fit.outcome, Outcome::kOptimal) << ReasonText(fit);
      EXPECT_LE(CertifyFit(data, settings, fit.weights, fit.intercept).error(), 1e-4);
      EXPECT_LT(fit.steps, 100);
      EXPECT_EQ(fit.weights.back(), 0);
    }
  }
}

TEST(Fit, ColumnsFarFromZeroAreFittedAsIfCentred) {
  // The start and the end of some jobs in Unix time, and what they cost.
  Random random(1);
  std::vector<double> starts(50);
  for (double& start : starts) start = std::round(random.Uniform(1.7e9, 1.71e9));
  Dataset data = {.matrix = {.row_count = 50}};
  for (int row = 0; row < 50; ++row) data.matrix.Add(row, starts[row]);
  data.matrix.EndColumn();
  for (int row = 0; row < 50; ++row) {
    const double length = std::round(random.Uniform(0, 3000));
    data.matrix.Add(row, starts[row] + length);
    data.labels.push_back(2 + length / 1000);
  }
  data.matrix.EndColumn();
  for (const double l2 : {0.0, 1e-3}) {
    const FitSettings settings = {.loss = Loss::kSquared, .penalty = {.l2 = l2}, .intercept = true};
    const FitSolution fit = SolveFit(data, settings, {});
    EXPECT_EQ(fit.outcome, Outcome::kOptimal) << ReasonText(fit);
    EXPECT_THAT(fit.weights, testing::Pointwise(testing::DoubleNear(1e-6), {-1e-3, 1e-3}));
    EXPECT_LT(FitObjective(data, settings, fit.weights, fit.intercept), 1e-6);
    EXPECT_GT(
        CertifyFit(data, settings, std::vector<double>(2), BestConstant(data, settings)).error(),
        1e-3);
  }
}

TEST(Fit, AWideProblemIsCertifiedOnThreadsToo) {
  for (const Loss loss : {Loss::kLogistic, Loss::kSquared}) {
    const Dataset data = RandomRows(loss, 40'000, 2500, 0.004, 5);
    const FitSettings settings = {.loss = loss, .penalty = {.l1 = 2e-5}};
    const FitSolution one = SolveFit(data, settings, {});
    const FitSolution two = SolveFit(data, settings, {.threads = 2});
    EXPECT_EQ(one.outcome, Outcome::kOptimal);
    EXPECT_EQ(two.outcome, Outcome::kOptimal);
    EXPECT_NEAR(one.certificate.objective, two.certificate.objective, 1e-6);
    // Without the screen, which skips features.
    EXPECT_LE(CertifyFit(data, settings, two.weights, 0).error(), 1.01e-6);
  }
}

TEST(Fit, TheVectorLossesAreTheScalarOnes) {
  const std::vector<double> z = {-800, -40, -3, -1e-9, 0, 0.5, 17, 199, 201, 1e6, 2};
  std::vector<double> y(z.size(), 1);
  y.back() = y.front() = -1;
  for (const Loss loss : {Loss::kLogistic, Loss::kSquared}) {
    std::vector<double> slopes(z.size());
    const double sum = SumLoss(loss, y, z, slopes, {});
    double expected = 0;
    for (size_t i = 0; i < z.size(); ++i) {
      expected += LossValue(loss, y[i], z[i]);
      EXPECT_NEAR(slopes[i], LossSlope(loss, y[i], z[i]), 1e-15);
    }
    EXPECT_NEAR(sum, expected, 1e-14 * expected);
  }
}

}  // namespace
}  // namespace evenkeel::math
