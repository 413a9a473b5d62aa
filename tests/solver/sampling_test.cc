#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "solver/design/assessment.h"
#include "solver/graph/shapes.h"
#include "solver/sampling/stepper.h"

namespace evenkeel::math {
namespace {

using Odds = std::map<std::vector<int>, double>;

std::vector<int> SortedNodes(std::span<const int> path) {
  std::vector<int> nodes(path.begin(), path.end());
  std::ranges::sort(nodes);
  return nodes;
}

// Each frequency lies within 4.5 standard deviations of its share of the odds.
template <typename Draw>
void ExpectFrequencies(const Odds& odds, const Draw& draw) {
  constexpr double kDraws = 40'000;
  Odds counts;
  for (int i = 0; i < kDraws; ++i) ++counts[draw()];
  double sum = 0;
  for (const auto& [group, odd] : odds) sum += odd;
  for (const auto& [group, count] : counts) ASSERT_TRUE(odds.contains(group));
  for (const auto& [group, odd] : odds) {
    const double mean = kDraws * odd / sum;
    EXPECT_NEAR(counts[group], mean, 4.5 * std::sqrt(mean) + 1) << testing::PrintToString(group);
  }
}

// The sets of tau nodes that a path runs through, by trying every order of all nodes.
Odds PathSets(const Graph& graph, int tau) {
  Odds sets;
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    bool path = true;
    for (int i = 1; i < tau; ++i) path &= graph.Adjacent(order[i - 1], order[i]);
    if (path) sets[SortedNodes(std::span(order).first(tau))] = 0;
  } while (std::next_permutation(order.begin(), order.end()));
  return sets;
}

const Graph& Kite() {
  static const Graph graph(
      6, std::vector<Graph::Edge>{{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}, {3, 5}, {1, 3}});
  return graph;
}

std::vector<design::Constants> Curvatures(int count) {
  std::vector<design::Constants> agents(count);
  for (int i = 0; i < count; ++i) agents[i] = {1.0 + i * i, 1.0 + i % 3, 0.5 + i % 2};
  return agents;
}

TEST(GroupSampler, DrawsEachGroupAsItsSummedPowersSay) {
  const std::vector<design::Constants> agents = Curvatures(6);
  for (const Graph& graph : {Graph::Complete(6), Kite()}) {
    for (const auto& [tau, power] :
         {std::pair{2, 0.0}, {2, -1}, {3, 0}, {3, 1.5}, {4, -1}, {5, -0.5}}) {
      SCOPED_TRACE(testing::Message() << graph.complete() << " " << tau << " " << power);
      Odds odds = PathSets(graph, tau);
      for (auto& [group, odd] : odds) {
        for (const int node : group) odd += std::pow(agents[node].lipschitz, power);
      }
      GroupSampler sampler = design::MakeSampler(graph, tau, {.power = power}, agents).value();
      Random random(1);
      std::vector<int> path(tau);
      ExpectFrequencies(odds, [&] {
        sampler.DrawMany(random, path);
        return SortedNodes(path);
      });
      for (int i = 1; i < tau; ++i) EXPECT_TRUE(graph.Adjacent(path[i - 1], path[i]));
    }
  }
}

TEST(GroupSampler, DrawsWhatADesignPrints) {
  for (const char* name : {"lipschitz", "spectral", "radius", "strong"}) {
    SCOPED_TRACE(name);
    const design::Rule rule = design::Rule::Parse(name).value();
    const design::Assessment found = design::Assess(Kite(), 3, rule, Curvatures(6)).value();
    Odds odds;
    for (size_t i = 0; i < found.groups.size(); ++i) {
      odds[SortedNodes(found.groups[i])] = found.probability[i];
    }
    GroupSampler sampler = design::MakeSampler(Kite(), 3, rule, Curvatures(6)).value();
    Random random(1);
    ExpectFrequencies(odds, [&] { return SortedNodes(sampler.Draw(random)); });
  }
}

TEST(GroupSampler, GrowsAPathFromAWeightedNodeWhereGroupsAreTooMany) {
  // A path through the hub has two leaves. Half of the leaves weigh 3, and the hub as much as all.
  const Graph star = MakeShape("star", 801).value();
  std::vector<double> weights(801, 1);
  for (int leaf = 1; leaf < 801; leaf += 2) weights[leaf] = 3;
  weights[0] = 1600;
  GroupSampler sampler = GroupSampler::ByWeight(star, 3, weights).value();
  ASSERT_EQ(sampler.groups().size(), 0);
  // The first leaf is heavy with the chance (3/4 + 1/2) / 2, and the other is uniform.
  const double heavy = 0.625;
  const double alike = 399.0 / 799;
  Random random(1);
  ExpectFrequencies({{{0}, (1 - heavy) * alike}, {{1}, 1 - alike}, {{2}, heavy * alike}}, [&] {
    const std::span<const int> path = sampler.Draw(random);
    return std::vector{path[0] % 2 + path[2] % 2 + 9 * path[1]};
  });
}

TEST(PathSampler, KeepsFindingNewPathsNearTheLongest) {
  const Graph graph = MakeShape("expander", 300).value();
  GroupSampler sampler = GroupSampler::ByWeight(graph, 290, {}).value();
  Random random(1);
  std::vector<int> turns(300);
  for (int draw = 0; draw < 200; ++draw) {
    const std::span<const int> path = sampler.Draw(random);
    for (size_t i = 1; i < path.size(); ++i) ASSERT_TRUE(graph.Adjacent(path[i - 1], path[i]));
    const std::vector<int> nodes = SortedNodes(path);
    ASSERT_TRUE(std::ranges::adjacent_find(nodes) == nodes.end());
    for (const int node : path) ++turns[node];
  }
  EXPECT_GT(std::ranges::min(turns), 0);
}

TEST(Stepper, GivesEachNodeItsGroupsInOneOrderOnAnyThreads) {
  const Graph graph = Graph::Complete(3000);
  const auto run = [&](int threads, std::initializer_list<int64_t> calls) {
    Stepper stepper(GroupSampler::ByWeight(graph, 3, {}).value(), 3000, {7, threads, 2000});
    EXPECT_EQ(stepper.parallel(), threads > 1);
    std::vector<uint64_t> histories(3000);
    std::iota(histories.begin(), histories.end(), 0);
    for (const int64_t steps : calls) {
      stepper.Run(steps, [&](std::span<const int> members) {
        for (size_t first = 0; first < members.size(); first += 3) {
          uint64_t mixed = 0;
          for (const int node : members.subspan(first, 3)) mixed = 31 * mixed + histories[node];
          for (const int node : members.subspan(first, 3)) histories[node] += Random(mixed).Bits();
        }
      });
    }
    return histories;
  };
  EXPECT_EQ(run(1, {20'000}), run(4, {1, 0, 12'345, 7654}));
  EXPECT_NE(run(1, {20'000}), run(4, {19'999}));
}

}  // namespace
}  // namespace evenkeel::math
