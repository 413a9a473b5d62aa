// Devices whose periods depend on each other, in problems small enough to solve by hand.

#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "solver/allocation/clearing.h"
#include "solver/allocation/energy_devices.h"
#include "tests/solver/problems.h"

namespace evenkeel::math {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using Series = std::vector<double>;

auto About(const Series& values) { return Pointwise(DoubleNear(1e-5), values); }

Problem Site(std::vector<Device> devices, double hours = 1) {
  const int periods = static_cast<int>(devices[0].curves.size());
  return {.market = {.periods = periods, .period_hours = hours},
          .total = Series(periods),
          .devices = std::move(devices)};
}

Device Tie(const Series& price, double most = kInfinity, double peak_price = 0) {
  const Series none(price.size());
  return GridDevice({price, none, Series(price.size(), most), none, peak_price});
}

Device Unit(const Curve& curve, size_t periods, const Ramps& ramps = {}) {
  Device device;
  device.curves.assign(periods, curve);
  return WithRamps(std::move(device), ramps).value();
}

Device Demand(const Series& demand) { return LoadDevice(demand, {}); }

Device Room(double initial, double ambient, double gain, double power, size_t periods) {
  return ThermalDevice({initial, Series(periods, 20), Series(periods, 22), Series(periods, ambient),
                        0.1, gain, power});
}

Series PlanOf(const Solution& solution, size_t agent) {
  const auto periods = std::ssize(solution.shortfall);
  const auto first = solution.x.begin() + static_cast<int>(agent) * periods;
  return {first, first + periods};
}

void ExpectLeastCost(const Solution& solution, double cost) {
  EXPECT_EQ(solution.outcome, Outcome::kOptimal) << ReasonText(solution);
  EXPECT_NEAR(solution.objective, cost, 1e-6 * std::max(1.0, std::abs(cost)));
  EXPECT_LE(solution.bound.value_or(kInfinity), cost + 1e-9);
  EXPECT_LE(solution.sweeps, 250);
}

void ExpectMiss(const Solution::Miss& miss, size_t agent, const MissedGoal& goal) {
  EXPECT_EQ(miss.agent, agent);
  EXPECT_EQ(miss.goal.field, goal.field);
  EXPECT_EQ(miss.goal.period, goal.period);
  EXPECT_NEAR(miss.goal.amount, goal.amount, 1e-6);
}

TEST(Energy, ARampMakesAUnitStartEarly) {
  Problem problem = Site({Unit(Linear(1, 0, 10), 3, {.up = 2, .initial = 0}),
                          Unit(Linear(5, 0, 10), 3), Demand({1, 2, 9})});
  const Solution solution = Solved(problem);
  ExpectLeastCost(solution, 7 + 25);
  EXPECT_THAT(PlanOf(solution, 0), About({1, 2, 4}));
  EXPECT_THAT(solution.price, About({1, -3, 5}));
}

TEST(Energy, ARampThatIsLeftOutIsNoLimit) {
  const Solution solution =
      Solved(Site({Unit(Linear(1, 0, 10), 3, {.up = 5}), Demand({10, 0, 5})}));
  ExpectLeastCost(solution, 15);
  EXPECT_EQ(Unit(Linear(1, 0, 10), 3, {.up = 10, .down = 10}).coupling, nullptr);
}

TEST(Energy, RampsThatCannotReachTheLimitsAreRefused) {
  const auto device = WithRamps(Unit(Linear(1, 5, 10), 2), {.up = 1, .initial = 0});
  EXPECT_THAT(std::string(device.status().message()), HasSubstr("period 0"));
}

TEST(Energy, ABatteryShavesThePeak) {
  const Solution solution = Solved(
      Site({Tie({1, 1}, kInfinity, 10), Demand({2, 6}), BatteryDevice({.capacity = 5}, 2)}, 0.5));
  ExpectLeastCost(solution, 4 + 40);
  EXPECT_THAT(PlanOf(solution, 0), About({4, 4}));
}

TEST(Energy, ABatteryPaysForItsLossesAndWear) {
  const Battery battery{
      .capacity = 4, .charge_efficiency = 0.8, .discharge_efficiency = 0.5, .wear_price = 0.1};
  const Solution solution = Solved(Site({Tie({1, 10}), Demand({0, 3}), BatteryDevice(battery, 2)}));
  ExpectLeastCost(solution, 5 + 10 + 0.7);
  EXPECT_THAT(PlanOf(solution, 2), About({-5, 2}));
}

TEST(Energy, ACarGetsWhatItCanByItsDeadline) {
  const Solution solution = Solved(Site({Tie({1, 2, 0}), DeferrableDevice({20, 0, 2, 7}, 3)}));
  EXPECT_EQ(solution.outcome, Outcome::kShortfall);
  EXPECT_THAT(PlanOf(solution, 1), About({-7, -7, 0}));
  ASSERT_EQ(solution.misses.size(), 1);
  ExpectMiss(solution.misses[0], 1, {"energy", 1, 6});
}

TEST(Energy, ADeadlineThatNeedsFullPowerIsMet) {
  ExpectLeastCost(Solved(Site({Tie({1, 2}, 7), DeferrableDevice({14, 0, 2, 7}, 2)})), 21);
}

TEST(Energy, ABatteryBelowItsReserveRecoversAtOnceWhateverThePrice) {
  const Battery battery{.capacity = 10, .reserve = 3, .max_charge = 2};
  const Solution solution = Solved(Site({Tie({100, 100, 1}), BatteryDevice(battery, 3)}));
  EXPECT_EQ(solution.outcome, Outcome::kShortfall);
  EXPECT_THAT(PlanOf(solution, 1), About({-2, -1, 0}));
  ASSERT_EQ(solution.misses.size(), 1);
  ExpectMiss(solution.misses[0], 1, {"reserve", 0, 1});
}

TEST(Energy, AColdRoomRecoversAsFastAsItCan) {
  // 15 becomes 14.5 + 4, and then 17.65 + 2.35.
  const Solution solution = Solved(Site({Tie({1, 1}), Room(15, 10, 2, 2, 2)}));
  EXPECT_THAT(PlanOf(solution, 1), About({-2, -1.175}));
  ASSERT_EQ(solution.misses.size(), 1);
  ExpectMiss(solution.misses[0], 1, {"min_temperature", 0, 0.75});
}

TEST(Energy, ANegativeGainCoolsAheadOfTheDearPeriod) {
  const Solution solution = Solved(Site({Tie({1, 9}), Room(22, 32, -1, 5, 2)}));
  ExpectLeastCost(solution, 1 + 1 / 0.9);
}

TEST(Energy, BalanceComesBeforeGoalsAndGoalsBeforeCost) {
  const Battery battery{.capacity = 4, .initial = 4, .reserve = 4};
  const Solution solution =
      Solved(Site({Unit(Linear(50, 0, 1), 2), Demand({6, 0}), BatteryDevice(battery, 2)}));
  EXPECT_EQ(solution.outcome, Outcome::kShortfall);
  EXPECT_THAT(solution.shortfall, About({1, 0}));
  EXPECT_THAT(PlanOf(solution, 2), About({4, -1}));
  EXPECT_EQ(solution.misses.size(), 2);
}

TEST(Energy, NoBatteryBurnsEnergyAtANegativePrice) {
  const Battery battery{.capacity = 2,
                        .initial = 2,
                        .max_charge = 4,
                        .max_discharge = 4,
                        .charge_efficiency = 0.5,
                        .discharge_efficiency = 0.5};
  const Solution solution = Solved(Site({Tie({-1, -1}), BatteryDevice(battery, 2)}));
  EXPECT_EQ(solution.outcome, Outcome::kNearOptimal);
  EXPECT_THAT(PlanOf(solution, 1), About({0, 0}));
  EXPECT_LE(solution.bound.value_or(1), 0);
}

TEST(Energy, SolarIsCurtailedWhereExportCostsMoney) {
  const Series open(2, kInfinity);
  const Solution solution =
      Solved(Site({GridDevice({Series{3, 3}, Series{-1, 1}, open, open}),
                   RenewableDevice(Series{5, 5}), BatteryDevice({.capacity = 1}, 2)}));
  ExpectLeastCost(solution, -6);
  EXPECT_THAT(PlanOf(solution, 1), About({1, 5}));
}

TEST(Energy, APeriodWithNothingAtTheMarginHasThePriceOfOneMoreUnit) {
  const Solution solution = Solved(Site({Tie({2, 3}), DeferrableDevice({1, 1, 2, 5}, 2)}));
  EXPECT_THAT(solution.price, About({2, 3}));
}

TEST(Energy, AHugeLimitIsReachedAndAMissingOneIsRefused) {
  const Series open(2, kInfinity);
  const Device market = GridDevice({Series{3, 3}, Series{2, 2}, open, open});
  std::vector<Device> devices(9, Demand({1, 1}));
  devices.insert(devices.end(), {market, Unit(Linear(1, 0, 1e7), 2, {.up = 1})});
  ExpectLeastCost(Solved(Site(devices)), -2e7 + 36);
  devices.back() = Unit(Linear(1, 0, kInfinity), 2, {.up = 1});
  EXPECT_THAT(std::string(Solve(Site(devices), {}).status().message()), HasSubstr("unbounded"));
}

TEST(Energy, RcdTradesWholePlans) {
  // The battery buys 2 at 1 for the dear period, and the third period costs 3.
  const Problem problem =
      Site({Tie({1, 5, 3}), BatteryDevice({.capacity = 2}, 3), Demand({1, 3, 1})});
  const Graph complete = Graph::Complete(3);
  for (const int tau : {2, 3}) {
    ExpectLeastCost(Solved(problem, {.method = Method::kRcd, .graph = &complete, .tau = tau}), 11);
  }
  // With the fixed load between them, the grid and the battery never meet.
  const Graph line(3, std::vector<Graph::Edge>{{0, 2}, {2, 1}});
  const Solution stalled = Solved(problem, {.method = Method::kRcd, .graph = &line});
  EXPECT_EQ(stalled.outcome, Outcome::kStopped);
  EXPECT_THAT(ReasonText(stalled), HasSubstr("stalled"));
}

TEST(Energy, AnIdleSiteWithANearlyFullBatteryIsProven) {
  for (const double sliver : {0.0, 1e-12, 1e-10, 3e-9, 1e-7, 1e-4}) {
    SCOPED_TRACE(sliver);
    const Device import = {
        .curves = absl::InlinedVector<Curve, 1>(4, {.min = 0, .cost = Quadratic{.linear = 4}})};
    const Device battery =
        BatteryDevice({.capacity = 9, .initial = 9 - sliver, .final = 9, .max_charge = 3}, 4);
    const Solution solution = Solved(Site({import, battery}));
    EXPECT_EQ(solution.outcome, Outcome::kOptimal);
    EXPECT_NEAR(solution.objective, 4 * sliver, 1e-6);
  }
}

TEST(Energy, AnIdleGridThatMayExportQuotesItsImportPrice) {
  Device grid;
  for (const double price : {0.3, 0.2, 0.3}) {
    grid.curves.push_back({.cost = *PiecewiseLinear::Through({{{-1, 0}, {0, 0}, {1, price}}})});
  }
  const Solution solution =
      Solved(Site({grid, DeferrableDevice({.energy = 2, .end = 3, .max_power = 5}, 3)}));
  EXPECT_THAT(solution.price, testing::Pointwise(testing::DoubleNear(1e-5), {0.3, 0.2, 0.3}));
}

TEST(Energy, AtMostIsRefused) {
  Problem problem = Site({Tie({1, 1}), BatteryDevice({.capacity = 1}, 2)});
  problem.market.sense = Sense::kAtMost;
  EXPECT_THAT(std::string(Solve(problem, {}).status().message()), HasSubstr("at_most"));
}

TEST(Energy, FollowKeepsTheLimitsOfAnyHolding) {
  const Market market{.periods = 3};
  const Device battery =
      BatteryDevice({.capacity = 2, .initial = 1, .charge_efficiency = 0.5}, market.periods);
  EXPECT_THAT(Follow(battery, market, Series{5, -9, 1}).x, About({1, -4, 1}));
  const Device unit = Unit(Linear(1, 0, 9), 3, {.up = 2, .down = 1, .initial = 0});
  EXPECT_THAT(Follow(unit, market, Series{5, -9, 2}).x, About({1, 0, 2}));
  EXPECT_THAT(Follow(unit, market, Series{2, 4, 9}).x, About({2, 4, 6}));
  const Device car = DeferrableDevice({3, 0, 3, 2}, market.periods);
  EXPECT_THAT(Follow(car, market, Series{-5, -5, -5}).x, About({-2, -1, 0}));
}

TEST(Energy, AnInterruptedSolveGivesAPlanWithinLimits) {
  const Problem problem = Site({Tie({1, 2}), DeferrableDevice({3, 0, 2, 2}, 2)});
  const Solution solution =
      Solved(problem, {.on_progress = [](const Progress& now) {
               return now.sweeps < 5 ? StopRequest::kNone : StopRequest::kInterrupt;
             }});
  EXPECT_EQ(solution.reason, Reason::kInterrupted);
  EXPECT_EQ(solution.outcome, Outcome::kStopped);
  const Series plan = PlanOf(solution, 1);
  EXPECT_EQ(Follow(problem.devices[1], problem.market, plan).x, plan);
}

// A battery that holds nothing changes the method and not the problem.
TEST(Energy, AgreesWithThePriceSearchOnEveryFormOfCost) {
  Random random(4);
  int compared = 0;
  for (int round = 0; round < 300; ++round) {
    Problem problem = RandomProblem(random);
    problem.market.sense = Sense::kEqual;
    const absl::StatusOr<Solution> searched = Solve(problem, {});
    if (!searched.ok() || searched->outcome != Outcome::kOptimal) continue;
    problem.devices.push_back(BatteryDevice({.capacity = 0}, problem.market.periods));
    const Solution solution = Solved(problem);
    ++compared;
    const double scale = std::max(1.0, std::abs(searched->objective));
    EXPECT_EQ(solution.outcome, Outcome::kOptimal) << round;
    EXPECT_NEAR(solution.objective, searched->objective, 2e-6 * scale) << round;
    EXPECT_LE(solution.bound.value_or(kInfinity), searched->objective + 1e-7 * scale) << round;
  }
  EXPECT_GE(compared, 100);
}

TEST(Energy, TheAnswerDoesNotDependOnTheThreads) {
  std::vector<Device> devices = {Tie({3, 1, 2, 4}, 150)};
  for (int car = 0; car < 200; ++car) {
    devices.push_back(DeferrableDevice({1 + car / 200.0, car % 2, 3 + car % 2, 1}, 4));
  }
  const Problem problem = Site(devices);
  const Solution solution = Solved(problem, {.threads = 2});
  EXPECT_EQ(solution.outcome, Outcome::kOptimal);
  EXPECT_EQ(solution.x, Solved(problem).x);
}

TEST(Energy, AClearingEndsWhateverTheTalliesHold) {
  const Problem problem = Site({BatteryDevice({.capacity = 2, .initial = 1}, 2)});
  Random random(1);
  for (int round = 0; round < 50; ++round) {
    const auto bidder = Bidder::For(problem.devices[0], problem.market);
    EXPECT_FALSE(bidder->Answer({19, {1, 1, 1}}));
    const auto auctioneer = Auctioneer::For(problem.market, problem.total, bidder->Open());
    int sweeps = 0;
    while (const std::optional<Question> question = auctioneer->Ask()) {
      Tally tally = bidder->Answer(*question).value_or(Tally{});
      if (!tally.sums.empty())
        tally.sums[random.Bits() % tally.sums.size()] *= random.Uniform(-9, 9);
      auctioneer->Hear(tally);
      ASSERT_LT(++sweeps, 5000);
    }
  }
}

}  // namespace
}  // namespace evenkeel::math
