#include "solver/graph/graph.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "solver/graph/path_sampler.h"
#include "solver/graph/shapes.h"

namespace evenkeel::math {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Graph Shape(std::string_view name, int size) { return MakeShape(name, size).value_or(Graph()); }

std::set<Graph::Edge> Edges(const Graph& graph) {
  std::set<Graph::Edge> edges;
  for (int node = 0; node < graph.size(); ++node) {
    for (int i = 0; i < graph.Degree(node); ++i)
      edges.insert(std::minmax(node, graph.Neighbour(node, i)));
  }
  return edges;
}

// How often each path was drawn. Fails the test on anything that is not a simple path.
std::map<std::vector<int>, int> DrawMany(const Graph& graph, int tau, int draws) {
  PathSampler sampler = PathSampler::Make(graph, tau).value();
  Random random(1);
  std::map<std::vector<int>, int> counts;
  for (int draw = 0; draw < draws; ++draw) {
    const auto path = sampler.Draw(random);
    EXPECT_EQ(std::set(path.begin(), path.end()).size(), tau);
    for (int i = 1; i < tau; ++i) EXPECT_TRUE(graph.Adjacent(path[i - 1], path[i]));
    ++counts[{path.begin(), path.end()}];
  }
  return counts;
}

TEST(Graph, DropsLoopsAndRepeatsAndNumbersItsParts) {
  const Graph graph(5, std::vector<Graph::Edge>{{3, 0}, {0, 3}, {1, 1}, {4, 2}});
  EXPECT_THAT(Edges(graph), ElementsAre(Graph::Edge{0, 3}, Graph::Edge{2, 4}));
  EXPECT_THAT(graph.Parts(), ElementsAre(0, 1, 2, 0, 2));
  EXPECT_FALSE(graph.Adjacent(1, 1));
}

TEST(Shapes, AreConnectedAtEverySize) {
  for (const std::string_view name : ShapeNames()) {
    for (int size = 1; size < 40; ++size) {
      EXPECT_EQ(Shape(name, size).size(), size);
      EXPECT_THAT(Shape(name, size).Parts(), Each(0)) << name << size;
    }
  }
  EXPECT_FALSE(MakeShape("torus", 4));
}

TEST(Shapes, HaveTheirNumberOfEdges) {
  for (const auto& [name, edges] :
       {std::pair{"complete", 36}, {"ring", 9}, {"line", 8}, {"star", 8}, {"grid", 12}}) {
    EXPECT_EQ(Edges(Shape(name, 9)).size(), edges) << name;
  }
}

TEST(Shapes, AJoinCutsAtMostTwoEdgesOfAnExpander) {
  for (int size = 1; size < 60; ++size) {
    std::set<Graph::Edge> cut = Edges(Shape("expander", size));
    for (const Graph::Edge& edge : Edges(Shape("expander", size + 1))) cut.erase(edge);
    EXPECT_LE(cut.size(), 2);
  }
}

TEST(Shapes, AnExpanderIsShallow) {
  const Graph graph = Shape("expander", 2000);
  std::set<int> reached = {0};
  for (int depth = 0; depth < 10; ++depth) {
    for (const int node : std::set(reached)) {
      for (int i = 0; i < graph.Degree(node); ++i) reached.insert(graph.Neighbour(node, i));
    }
  }
  EXPECT_EQ(reached.size(), 2000);
}

TEST(PathSampler, IsUniformOnACompleteGraphAndARing) {
  for (const Graph& graph : {Graph::Complete(4), Shape("ring", 12)}) {
    const auto counts = DrawMany(graph, 3, 12000);
    EXPECT_EQ(counts.size(), 24);
    for (const auto& [path, count] : counts) EXPECT_NEAR(count, 500, 100);
  }
}

TEST(PathSampler, FindsTheLongestPaths) {
  EXPECT_EQ(DrawMany(Shape("star", 5), 3, 500).size(), 12);
  for (const char* name : {"line", "ring", "grid", "expander"}) {
    EXPECT_FALSE(DrawMany(Shape(name, 100), 100, 5).empty());
  }
}

TEST(PathSampler, RefusesAPathThatDoesNotExist) {
  EXPECT_THAT(std::string(PathSampler::Make(Shape("star", 9), 4).status().message()),
              HasSubstr("no path of 4 agents"));
  EXPECT_FALSE(PathSampler::Make(Graph::Complete(3), 4).ok());
  EXPECT_FALSE(PathSampler::Make(Graph::Complete(3), 0).ok());
}

}  // namespace
}  // namespace evenkeel::math
