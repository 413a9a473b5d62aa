#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "solver/design/assessment.h"
#include "solver/design/first_order.h"
#include "solver/design/semidefinite.h"
#include "solver/graph/shapes.h"

namespace evenkeel::math::design {
namespace {

using ::testing::HasSubstr;

constexpr Rule kSpectral = {.kind = Rule::Kind::kSpectral};
constexpr Rule kRadius = {.kind = Rule::Kind::kRadius};
constexpr Rule kStrong = {.kind = Rule::Kind::kStrong};

// L spans `decades` powers of ten.
std::vector<Constants> RandomConstants(int count, double decades = 2) {
  Random random(count);
  std::vector<Constants> agents(count);
  for (Constants& agent : agents) {
    const double lipschitz = std::pow(10, random.Uniform(0, decades));
    agent = {lipschitz, random.Uniform(1, 9), lipschitz * random.Uniform(0.1, 1)};
  }
  return agents;
}

Assessment Assessed(const char* shape, int tau, const Rule& rule,
                    const std::vector<Constants>& agents, const Options& options = {}) {
  const Graph graph = MakeShape(shape, static_cast<int>(agents.size())).value();
  return Assess(graph, tau, rule, agents, options).value();
}

TEST(Rule, ReadsOnlyWhatItKnows) {
  EXPECT_EQ(Rule::Parse("power:-1.5").value().power, -1.5);
  EXPECT_TRUE(Rule::Parse("power:0").value().uniform());
  for (const char* text :
       {"", "power", "power:", "power:nan", "power:1e999", "power:1x", "Strong"}) {
    EXPECT_FALSE(Rule::Parse(text).ok()) << text;
  }
}

TEST(Laplacian, HasTheClosedFormOnACompleteGraph) {
  const std::vector<double> spreads = Spreads(RandomConstants(7));
  const double all = GroupSpread(std::vector{0, 1, 2, 3, 4, 5, 6}, spreads);
  for (int tau = 2; tau <= 7; ++tau) {
    const Groups groups = ListGroups(Graph::Complete(7), tau).value();
    const Laplacian mean(groups, WeighGroups(groups, spreads), spreads);
    for (int i = 0; i < 7; ++i) {
      for (int j = 0; j < 7; ++j) {
        const double entry = (i == j ? spreads[i] : 0) - spreads[i] * spreads[j] / all;
        EXPECT_NEAR(mean.Entry(i, j), (tau - 1) / 6.0 * entry, 1e-15) << tau;
      }
    }
  }
}

TEST(Assess, FindsTheEigenvaluesOfARingAndOfACube) {
  for (const int size : {5, 20'000}) {
    const double exact = 2 * std::pow(std::sin(std::numbers::pi / size), 2) / size;
    const Assessment found = Assessed("ring", 2, {}, std::vector<Constants>(size, {1}));
    EXPECT_NEAR(found.lambda2.value() / exact, 1, 1e-7) << size;
  }
  // Its cuts are too wide for a factor.
  std::vector<Graph::Edge> edges;
  for (int node = 0; node < 8192; ++node) {
    for (int bit = 1; bit < 8192; bit *= 2) edges.emplace_back(node, node ^ bit);
  }
  const auto cube = Assess(Graph(8192, edges), 2, {}, std::vector<Constants>(8192, {1}));
  EXPECT_NEAR(cube.value().lambda2.value() * 13 * 4096, 1, 1e-7);
}

TEST(Assess, EstimatesWhatItCannotList) {
  const std::vector<Constants> agents = RandomConstants(710);
  Groups pairs;
  for (const auto& [a, b] : Graph::Complete(710).Edges())
    pairs.members.insert(pairs.members.end(), {a, b});
  for (const double power : {0, -1}) {
    Laplacian mean(pairs, WeighGroups(pairs, PowerWeights(agents, power)), Spreads(agents));
    const Assessment found = Assessed("complete", 2, {.power = power}, agents);
    EXPECT_EQ(found.groups.size(), 0);
    EXPECT_NEAR(found.lambda2.value() / mean.Least(std::vector(710, 1.0)).value, 1,
                power == 0 ? 0.01 : 1e-7);
  }
  const Assessment sampled = Assessed("complete", 12, {}, std::vector<Constants>(30, {1}));
  EXPECT_TRUE(sampled.estimated);
  EXPECT_NEAR(sampled.lambda2.value(), 11.0 / 29, 0.005);
}

// On a line of equal agents, the best odds for the edge after node i are i * (n - i).
TEST(Spectral, MeetsTheClosedFormOnALineByEitherMethod) {
  for (const int size : {2, 12, 300}) {
    const Assessment found = Assessed("line", 2, kSpectral, std::vector<Constants>(size, {1}));
    const double best = 6.0 / size / (size * size - 1);
    EXPECT_EQ(found.first_order, size == 300);
    EXPECT_NEAR(found.value.value() / best, 1, 2e-5);
    EXPECT_GE(found.bound.value() / best, 1 - 1e-9);
    for (int i = 1; i < size; ++i) {
      EXPECT_NEAR(found.probability[i - 1] / (best * i * (size - i)), 1, 0.02) << size;
    }
  }
}

TEST(Designs, MeetTheirClosedFormsForOnePair) {
  const std::vector<Constants> agents = {{2, 3, 1}, {6, 5, 0.25}};
  EXPECT_NEAR(Assessed("line", 2, kSpectral, agents).value.value(), 2 / 8.0, 1e-9);
  EXPECT_NEAR(Assessed("line", 2, kRadius, agents).value.value(), 8.0 * 8 * 8 / 4, 1e-4);
  EXPECT_NEAR(Assessed("line", 2, kStrong, agents).value.value(), 4 / 8.0 / (1 + 4), 1e-9);
  EXPECT_NEAR(Assessed("line", 2, kRadius, agents).gain.value(), 1, 1e-5);
}

TEST(Designs, AreFoundAlikeByBothMethodsAndBeatRandomProbabilities) {
  const std::vector<Constants> agents = RandomConstants(16);
  const Groups groups = ListGroups(MakeShape("grid", 16).value(), 3).value();
  for (const Rule& rule : {kSpectral, kRadius, kStrong}) {
    const Program program(rule.kind, groups, agents);
    Incumbent interior = program.Start();
    Incumbent first = interior;
    EXPECT_EQ(interior.gap(), 1);
    SolveByInteriorPoint(program, {}, interior);
    SolveByFirstOrder(program, 0.03, {}, first);
    EXPECT_NEAR(interior.gap(), 0, 1e-6);
    EXPECT_NEAR(first.rate.value / interior.rate.value, 1, 1e-3);
    EXPECT_GE(first.bound / interior.rate.value, 1 - 1e-9);
    Random random(1);
    for (int trial = 0; trial < 5; ++trial) {
      std::vector<double> near = interior.probability;
      for (double& probability : near) probability *= random.Uniform(0.9, 1.1);
      Normalise(near);
      const double share = RateOf(program, near, {}).value / interior.rate.value;
      EXPECT_TRUE(share < 1 && share > 0.8) << share;
    }
  }
}

TEST(Designs, DoNotDependOnUnitsAndSurviveWideRanges) {
  for (const Rule& rule : {kSpectral, kRadius, kStrong}) {
    const std::vector<Constants> agents = RandomConstants(12, 7);
    const Assessment plain = Assessed("expander", 2, rule, agents);
    EXPECT_LT(plain.gap.value(), 1e-3);
    for (const double unit : {1e-30, 1e30}) {
      std::vector<Constants> scaled = agents;
      for (Constants& agent : scaled) {
        agent = {agent.lipschitz / unit / unit, agent.radius * unit, agent.convexity / unit / unit};
      }
      EXPECT_NEAR(Assessed("expander", 2, rule, scaled).gain.value() / plain.gain.value(), 1, 2e-3);
    }
  }
}

TEST(Spectral, ProvesItsGapOnALargeSparseGraphAndCanBeStopped) {
  const std::vector<Constants> agents = RandomConstants(600);
  const Assessment found = Assessed("expander", 2, kSpectral, agents);
  EXPECT_LE(found.gap.value(), 0.03);
  EXPECT_GT(found.gain.value(), 1.25);
  const Assessment stopped =
      Assessed("expander", 2, kSpectral, agents, {.keep_going = [] { return false; }});
  EXPECT_FALSE(stopped.bound);
  EXPECT_GE(stopped.gain.value(), 1 - 1e-6);
  EXPECT_LT(stopped.value.value(), found.value.value());
}

TEST(Designs, ClaimNoBoundForASampleOfTheGroups) {
  const Assessment found = Assessed("complete", 12, kSpectral, RandomConstants(24));
  EXPECT_TRUE(found.sampled);
  EXPECT_FALSE(found.bound);
  EXPECT_GT(found.gain.value(), 1);
}

TEST(Designs, NameAnAgentThatNoPathReaches) {
  const Graph graph(6, std::vector<Graph::Edge>{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {2, 5}});
  const std::vector<std::string> names = {"a", "b", "c", "d", "e", "spur"};
  for (const Rule& rule : {Rule(), kStrong}) {
    const auto found = Assess(graph, 5, rule, RandomConstants(6), {.names = names});
    EXPECT_THAT(std::string(found.status().message()), HasSubstr("joins agent \"spur\""));
  }
}

}  // namespace
}  // namespace evenkeel::math::design
