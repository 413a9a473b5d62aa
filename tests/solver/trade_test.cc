#include "solver/allocation/trade.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

using ::testing::DoubleEq;
using ::testing::ElementsAre;

std::vector<double> Moves(const std::vector<Quote>& quotes) {
  std::vector<double> moves(quotes.size(), 99);
  Step(quotes, moves);
  return moves;
}

Quote Free(double slope, double curvature) {
  return {0, slope, slope, curvature, kInfinity, kInfinity};
}

double Model(const Quote& quote, double move) {
  const double u = move + quote.misfit;
  if (u > quote.room_up + 1e-12 || -u > quote.room_down + 1e-12) return kInfinity;
  return (u > 0 ? quote.slope_up : quote.slope_down) * u + quote.curvature * u * u / 2;
}

TEST(Step, IsThePapersStepWithoutLimits) {
  // The price is (1/1 + 4/2 + 16/4) / (1/1 + 1/2 + 1/4) = 4.
  EXPECT_THAT(Moves({Free(1, 1), Free(4, 2), Free(16, 4)}), ElementsAre(3, 0, -3));
}

TEST(Step, StandsStillWithoutGainOrBound) {
  EXPECT_THAT(Moves({Free(2, 0), Free(2, 0)}), ElementsAre(0, 0));
  EXPECT_THAT(Moves({Free(1, 0), Free(2, 0)}), ElementsAre(0, 0));
  EXPECT_THAT(Moves({{0, 1, 5, 0, 9, 9}, Free(3, 1)}), ElementsAre(0, 0));
  EXPECT_THAT(Moves({Free(-1e308, 1e-308), Free(1e308, 1e-308)}), ElementsAre(0, 0));
}

TEST(Step, LeavesMisfitThatFindsNoRoomWhereItWas) {
  EXPECT_THAT(Moves({{.misfit = 6}, {.misfit = 2}, {.misfit = -1, .room_up = 3}}),
              ElementsAre(-3, -1, 4));
}

TEST(Step, BalancesQuotesThatAreAlmostLinear) {
  EXPECT_THAT(Moves({{0, 20, 20, 1e-15, 5, 70}, {0, 30, 30, 1e-15, 0.3, 5}}),
              ElementsAre(DoubleEq(0.3), -0.3));
}

TEST(Step, BeatsEveryPointOfAGrid) {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<Quote> quotes(3);
    for (Quote& quote : quotes) {
      quote.slope_down = random.Below(5);
      quote.slope_up = quote.slope_down + random.Below(2);
      quote.curvature = random.Chance(0.5) ? 0 : random.Uniform(0, 3);
      quote.room_down = random.Below(4);
      quote.room_up = random.Below(4);
    }
    quotes[0].misfit = random.Uniform(-quotes[1].room_down, quotes[2].room_up) * random.Below(2);
    const std::vector<double> moves = Moves(quotes);
    const auto summed = [&](double a, double b) {
      return Model(quotes[0], a) + Model(quotes[1], b) + Model(quotes[2], -a - b);
    };
    double best = kInfinity;
    for (int a = -12; a <= 12; ++a) {
      for (int b = -12; b <= 12; ++b)
        best = std::min(best, summed(a / 4.0 - quotes[0].misfit, b / 4.0));
    }
    ASSERT_NEAR(moves[0] + moves[1] + moves[2], 0, 1e-14) << trial;
    ASSERT_LT(summed(moves[0], moves[1]), best + 1e-12) << trial;
  }
}

TEST(Step, NeverWorsensMisfitOrElseTrueCost) {
  for (int seed = 0; seed < 5000; ++seed) {
    Random random(seed);
    const Market market = {.sense = seed % 2 == 0 ? Sense::kEqual : Sense::kAtMost};
    std::vector<Device> devices(2 + random.Below(4));
    std::vector<double> holdings;
    std::vector<Quote> quotes;
    for (Device& device : devices) {
      device.curves = {RandomCurve(random)};
      const Interval limits = PoolLimits(device, 0);
      const double any = random.Chance(0.5) ? random.Below(9) - 3 : random.Uniform(-6, 9);
      holdings.push_back(random.Chance(0.1) ? any : std::clamp(any, limits.low, limits.high));
      quotes.push_back(MakeQuote(device.curves[0], market.sense, holdings.back(), 0));
    }
    const std::vector<double> moves = Moves(quotes);
    double rise = 0;
    for (size_t i = 0; i < devices.size(); ++i) {
      const double after = holdings[i] + moves[i];
      ASSERT_LE(std::abs(MakeQuote(devices[i].curves[0], market.sense, after, 0).misfit),
                std::abs(quotes[i].misfit) + 1e-12)
          << seed;
      rise += Follow(devices[i], market, {&after, 1}).cost -
              Follow(devices[i], market, {&holdings[i], 1}).cost;
    }
    ASSERT_NEAR(std::accumulate(moves.begin(), moves.end(), 0.0), 0, 1e-12) << seed;
    const bool fits =
        std::ranges::all_of(quotes, [](const Quote& quote) { return quote.misfit == 0; });
    ASSERT_TRUE(!fits || rise <= 1e-11) << seed;
  }
}

TEST(MakeQuote, CountsAKinkOrALimitWithinTheResolutionAsReached) {
  const Curve curve = {0, 3, 1, Points({{0, 0}, {1, 1}, {2, 4}})};
  EXPECT_EQ(MakeQuote(curve, Sense::kEqual, 0.995, 0.01).slope_up, 3);
  EXPECT_EQ(MakeQuote(curve, Sense::kEqual, 0.985, 0.01).slope_up, 1);
  EXPECT_EQ(MakeQuote(curve, Sense::kEqual, 2.995, 0.01).room_up, 0);
  EXPECT_EQ(MakeQuote(curve, Sense::kEqual, 3.005, 0.01).misfit, 0);
  EXPECT_EQ(MakeQuote(curve, Sense::kEqual, 3.5, 0.01).misfit, 0.5);
}

TEST(MakeQuote, OffersWhatIsSpareUnderACapForNothing) {
  const Quote quote = MakeQuote(Linear(-2, 1, 4), Sense::kAtMost, 7, 0);
  EXPECT_EQ(quote.misfit, 0);
  EXPECT_EQ(quote.slope_down, 0);
  EXPECT_EQ(quote.room_down, 3);
}

}  // namespace
}  // namespace evenkeel::math
