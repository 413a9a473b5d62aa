// The solver's model of a device without a coupling.

#include "solver/allocation/device.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "solver/allocation/certificate.h"
#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string Refusal(const std::vector<PiecewiseLinear::Point>& points) {
  return std::string(PiecewiseLinear::Through(points).status().message());
}

double Dual(const Curve& curve, double price) { return DualTerm({{curve}}, {}, {&price, 1}); }

TEST(PiecewiseLinear, ExtendsPastItsEndsAndSkipsRepeats) {
  const Cost cost = Points({{0, 0}, {1, 1}, {1, 1}, {2, 4}});
  EXPECT_EQ(Value(cost, -2), -2);
  EXPECT_EQ(Value(cost, 1.5), 2.5);
  EXPECT_EQ(Value(cost, 3), 7);
  EXPECT_EQ(SlopeBelow(cost, 1), 1);
  EXPECT_EQ(SlopeAbove(cost, 1), 3);
  EXPECT_EQ(Value(Points({{5, 7}, {5, 7}}), 0), 7);
}

TEST(PiecewiseLinear, NamesTheBrokenRule) {
  EXPECT_EQ(Refusal({{0, 0}, {1, 10}, {2, 19.995}}), "");
  EXPECT_THAT(Refusal({{0, 0}, {1, 10}, {2, 19.98}}),
              HasSubstr("point 2 (1, 10), but a cost must be convex"));
  EXPECT_THAT(Refusal({{0, 1e6}, {1, 1e6 + 10}, {2, 1e6 + 15}}), HasSubstr("convex"));
  EXPECT_THAT(Refusal({{0, 0}, {0, 1}}), HasSubstr("x must rise"));
  EXPECT_THAT(Refusal({{1, 0}, {0, 1}}), HasSubstr("x must rise"));
  EXPECT_THAT(Refusal({{0, 0}, {1, kInfinity}}), HasSubstr("finite"));
  EXPECT_THAT(Refusal({{0, 0}}), HasSubstr("two points"));
}

TEST(PiecewiseLinear, IsTheUpperEnvelopeOfRoundedPoints) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<PiecewiseLinear::Point> points;
    points.reserve(6);
    for (int i = 0; i < 6; ++i) points.push_back({1.0 * i, 20 * i + random.Uniform(0, 1e-3)});
    const double x = random.Uniform(-3, 9);
    double highest = -kInfinity;
    for (int i = 0; i < 5; ++i) {
      highest = std::max(highest, std::lerp(points[i].y, points[i + 1].y, x - i));
    }
    EXPECT_NEAR(Value(Points(points), x), highest, 1e-11);
  }
}

TEST(Follow, KeepsInsideTheLimitsWithANegativeWeight) {
  const Device device = {{{1, 4, -2, Quadratic{1, 0, 0}}}};
  EXPECT_EQ(PoolLimits(device, 0).low, -8);
  EXPECT_EQ(PoolLimits(device, 0).high, -2);
  const Position position = Follow(device, {.period_hours = 0.5}, {{-100.0}});
  EXPECT_THAT(position.x, ElementsAre(4));
  EXPECT_THAT(position.used, ElementsAre(-8));
  EXPECT_EQ(position.cost, 8);
}

TEST(Follow, UsesOnlyWhatItWantsUnderACap) {
  const Device device = {{{1, 9, 1, Quadratic{1, -6, 0}}}};
  const Market market = {.sense = Sense::kAtMost};
  EXPECT_THAT(Follow(device, market, {{7.0}}).x, ElementsAre(3));
  EXPECT_THAT(Follow(device, market, {{2.0}}).x, ElementsAre(2));
  EXPECT_THAT(Follow(device, market, {{0.0}}).x, ElementsAre(1));
}

TEST(Follow, GivesALogUtilityThatHoldsNothingAFiniteCost) {
  const Position position = Follow({{{0, 5, 1, LogUtility{2}}}}, {}, {{0.0}});
  EXPECT_GT(position.x[0], 0);
  EXPECT_DOUBLE_EQ(position.cost, -2 * std::log(position.x[0]));
}

TEST(DualTerm, IsFiniteOnlyAtTheAllowedPrices) {
  const Curve tie = {0, 1e20, 3, Quadratic{0, 0.7, 5}};
  EXPECT_EQ(Dual(tie, 0.7 / 3), 5);
  EXPECT_EQ(Dual(tie, 0.7 / 3 * (1 + 0.9e-13)), 5);
  EXPECT_EQ(Dual(tie, 0.7 / 3 * (1 + 1.1e-13)), -kInfinity);
  const Curve log = {.cost = LogUtility{1}};
  EXPECT_DOUBLE_EQ(Dual(log, -1), 1);
  EXPECT_EQ(Dual(log, 0), -kInfinity);
  const Curve softplus = {.cost = Softplus{.b = 2, .d = 1}};
  EXPECT_NEAR(Dual(softplus, 0), 0, 1e-15);
  EXPECT_NEAR(Dual(softplus, 2), -2, 1e-14);
  EXPECT_EQ(Dual(softplus, 2.001), -kInfinity);
}

TEST(DualTerm, MatchesATernarySearch) {
  Random random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    Curve curve = RandomCurve(random);
    curve.min = std::max(curve.min, std::holds_alternative<LogUtility>(curve.cost) ? 1e-3 : -50);
    curve.max = std::min(curve.max, 50.0);
    const double price = random.Chance(0.3) ? random.Below(5) - 2 : random.Uniform(-15, 15);
    const auto net = [&](double x) { return Value(curve.cost, x) - price * curve.weight * x; };
    double low = curve.min;
    double high = curve.max;
    for (int i = 0; i < 100; ++i) {
      const double third = (high - low) / 3;
      net(low + third) < net(high - third) ? high -= third : low += third;
    }
    ASSERT_NEAR(Dual(curve, price), net(low), 1e-11) << trial;
  }
}

Certificate Judge(double cost, double used, double resolution = 0, Sense sense = Sense::kEqual,
                  double price = 2) {
  return Certify({.sense = sense}, {{100.0}}, {&price, 1}, {cost, 800, {used}, {used}}, resolution);
}

bool GapClosed(const Certificate& certificate) {
  return certificate.error.value() <= certificate.tolerance;
}

TEST(Certify, HoldsTheGapToTheTolerance) {
  EXPECT_EQ(Judge(1000.0009, 100).bound, 1000);
  EXPECT_TRUE(GapClosed(Judge(1000.0009, 100)));
  EXPECT_FALSE(GapClosed(Judge(1000.0011, 100)));
  EXPECT_EQ(RelativeGap(1e-9, 0), 1e-9);
  EXPECT_EQ(RelativeGap(1, 2), 0);
}

TEST(Certify, HoldsTheBalanceToRoundingAndResolution) {
  EXPECT_TRUE(Judge(1000, 100 - 1e-10).balanced);
  EXPECT_FALSE(Judge(1000, 100 - 1e-9).balanced);
  EXPECT_TRUE(Judge(1000, 100.09, 0.1).balanced);
  EXPECT_FALSE(Judge(1000, 100.11, 0.1).balanced);
  EXPECT_THAT(Judge(1000, 90).shortfall, ElementsAre(10));
  EXPECT_EQ(Judge(1000, 90).bound, 980);
}

TEST(Certify, TakesOnlyExcessAndNegativePricesUnderACap) {
  EXPECT_THAT(Judge(1000, 90, 0, Sense::kAtMost, -2).shortfall, ElementsAre(0));
  EXPECT_EQ(Judge(1000, 90, 0, Sense::kAtMost, -2).bound, 600);
  EXPECT_THAT(Judge(1000, 110, 0, Sense::kAtMost, -2).shortfall, ElementsAre(-10));
  EXPECT_FALSE(GapClosed(Judge(1000, 100, 0, Sense::kAtMost, 2)));
}

TEST(Certify, ProvesNothingWithoutAPrice) {
  const Certificate certificate = Certify({}, {{1.0}}, {}, {0, 0, {1}, {1}}, 0);
  EXPECT_TRUE(certificate.balanced);
  EXPECT_FALSE(GapClosed(certificate));
  EXPECT_EQ(certificate.bound, -kInfinity);
}

}  // namespace
}  // namespace evenkeel::math
