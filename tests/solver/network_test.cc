#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "solver/network/solve.h"
#include "solver/random.h"

namespace evenkeel::math::network {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

Flow LogFlow(double weight, std::vector<Hop> route, double min = 0, double max = kInfinity) {
  return {"log", {.min = min, .max = max, .cost = LogUtility{weight}}, std::move(route)};
}

// It costs (rate - wish)^2, less a constant.
Flow Wishing(double wish, std::vector<Hop> route, double min = 0, double max = kInfinity) {
  return {"wish", {.min = min, .max = max, .cost = Quadratic{1, -2 * wish}}, std::move(route)};
}

Network Of(std::vector<double> capacities, std::vector<Flow> flows) {
  Network made{.capacities = std::move(capacities), .flows = std::move(flows)};
  while (made.names.size() < made.capacities.size()) {
    made.names.push_back(std::to_string(made.names.size()));
  }
  return made;
}

// One long flow, and a short one on each of its two links.
Network Line(double capacity = 3) {
  return Of({capacity, capacity}, {LogFlow(1, {{0}, {1}}), LogFlow(1, {{0}}), LogFlow(1, {{1}})});
}

// Scales differ by up to 10^(2 * spread). Doing nothing is always possible.
Network RandomNetwork(uint64_t seed, double spread, double negative) {
  Random random(seed);
  const auto scale = [&] { return std::pow(10, random.Uniform(-spread, spread)); };
  std::vector<double> capacities(2 + random.Below(30));
  for (double& capacity : capacities) capacity = 100 * scale();
  std::vector<Flow> flows(1 + random.Below(80));
  for (Flow& flow : flows) {
    const double max = negative > 0 || random.Chance(0.5) ? 100 * scale() : kInfinity;
    flow = random.Chance(0.5) ? LogFlow(scale(), {}, 0, max) : Wishing(30 * scale(), {}, 0, max);
    for (int link = random.Below(capacities.size()); link < capacities.size();
         link += 1 + random.Below(8)) {
      flow.route.push_back({link, random.Uniform(0.2, 3) * (random.Chance(negative) ? -1 : 1)});
    }
  }
  return Of(std::move(capacities), std::move(flows));
}

void ExpectFits(const Network& whole, const Answer& answer) {
  ASSERT_TRUE(answer.plan);
  std::vector<double> load(whole.capacities.size());
  for (size_t j = 0; j < whole.flows.size(); ++j) {
    const double rate = answer.plan->rates[j];
    EXPECT_GE(rate, whole.flows[j].curve.min);
    EXPECT_LE(rate, whole.flows[j].curve.max);
    for (const Hop& hop : whole.flows[j].route) load[hop.link] += hop.coefficient * rate;
  }
  EXPECT_THAT(load, Pointwise(testing::Le(), whole.capacities));
}

TEST(Network, EveryMethodSharesALineInProportion) {
  for (const BlockOptions& method : {BlockOptions{}, BlockOptions{.method = BlockMethod::kPrcd},
                                     BlockOptions{.method = BlockMethod::kPcdm, .tau = 2}}) {
    BlockOptions options = method;
    options.tolerance = 1e-10;
    const Answer answer = *Solve(Line(), options);
    ASSERT_EQ(answer.outcome, Outcome::kOptimal) << ReasonText(answer);
    EXPECT_THAT(answer.plan->rates, Pointwise(DoubleNear(1e-4), {1, 2, 2}));
    EXPECT_THAT(answer.prices, Pointwise(DoubleNear(1e-4), {0.5, 0.5}));
    EXPECT_LE(answer.bound, -2 * std::log(2));
  }
}

TEST(Network, TheUnitDoesNotMatter) {
  for (const double unit : {1e-9, 1e12}) {
    const Answer answer = *Solve(Line(3 * unit), {.tolerance = 1e-10});
    ASSERT_EQ(answer.outcome, Outcome::kOptimal) << unit;
    EXPECT_NEAR(answer.plan->rates[0] / unit, 1, 1e-3);
  }
}

TEST(Network, ALinkThatBoundsItsOneFlowHasThePrice) {
  const Answer answer = *Solve(Of({4, 9}, {LogFlow(2, {{0}, {1}})}), {.tolerance = 1e-12});
  EXPECT_THAT(answer.prices, Pointwise(DoubleNear(1e-4), {0.5, 0.0}));
}

TEST(Network, RandomOnesAreSolvedAndFitAtEveryStep) {
  for (int seed = 0; seed < 240; ++seed) {
    SCOPED_TRACE(seed);
    const Network whole = RandomNetwork(seed, seed % 3, seed % 4 == 0 ? 0.3 : 0);
    const Answer best = *Solve(whole, {});
    ASSERT_EQ(best.outcome, Outcome::kOptimal) << best.steps;
    ExpectFits(whole, best);
    for (const BlockOptions& early :
         {BlockOptions{.max_steps = seed % 7},
          BlockOptions{.method = BlockMethod::kPrcd, .tau = 3, .max_steps = 50}}) {
      const Answer answer = *Solve(whole, early);
      ExpectFits(whole, answer);
      EXPECT_LE(answer.bound, best.plan->cost);
      EXPECT_GE(answer.plan->cost, best.bound);
    }
  }
}

TEST(Network, RowsMayDemandAndEquate) {
  // u0 + u1 >= 10, and u0 = 4 * u1.
  const Answer answer = *Solve(Of({-10, 0, 0}, {Wishing(0, {{0, -1}, {1, 1}, {2, -1}}),
                                                Wishing(0, {{0, -1}, {1, -4}, {2, 4}})}),
                               {});
  ASSERT_EQ(answer.outcome, Outcome::kOptimal);
  EXPECT_THAT(answer.plan->rates, Pointwise(DoubleNear(1e-4), {8, 2}));
}

TEST(Network, MinimumsMayFillALinkExactly) {
  const Answer answer = *Solve(
      Of({0.3, 5}, {LogFlow(1, {{0}, {1}}, 0.1), LogFlow(1, {{0}}, 0.2), LogFlow(1, {{1}})}), {});
  ASSERT_EQ(answer.outcome, Outcome::kOptimal);
  EXPECT_THAT(answer.plan->rates, Pointwise(DoubleNear(1e-4), {0.1, 0.2, 4.9}));
}

TEST(Network, WhatCannotFitIsAShortfall) {
  const std::pair<Network, const char*> cases[] = {
      {Of({10}, {LogFlow(1, {{0}}, 6), LogFlow(1, {{0}}, 6)}), "at least 12"},
      {Of({0}, {LogFlow(1, {{0}})}), "no room"},
      // u0 <= u1 - 1 and u1 <= u0, with limits and without.
      {Of({-1, 7, 0}, {Wishing(1, {{0, 1}, {2, -1}}, 0, 9), Wishing(1, {{0, -1}, {2, 1}}, 0, 9)}),
       R"(links: "0", "2")"},
      {Of({-1, 0}, {Wishing(1, {{0, 1}, {1, -1}}), Wishing(1, {{0, -1}, {1, 1}})}), "links"}};
  for (const auto& [whole, reason] : cases) {
    const Answer answer = *Solve(whole, {});
    EXPECT_EQ(answer.outcome, Outcome::kShortfall);
    EXPECT_THAT(ReasonText(answer), HasSubstr(reason));
    EXPECT_FALSE(answer.plan);
  }
}

TEST(Network, ALogUtilityNeedsABoundWhichMayComeThroughOtherFlows) {
  EXPECT_FALSE(Solve(Of({1}, {LogFlow(1, {{0, -1}})}), {}).ok());
  const Answer answer =
      *Solve(Of({0, 5}, {LogFlow(1, {{0, 1}}), LogFlow(1, {{0, -1}, {1, 1}})}), {});
  ASSERT_EQ(answer.outcome, Outcome::kOptimal);
  EXPECT_THAT(answer.plan->rates, Pointwise(DoubleNear(1e-4), {5, 5}));
}

}  // namespace
}  // namespace evenkeel::math::network
