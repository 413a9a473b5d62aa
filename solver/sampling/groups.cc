#include "solver/sampling/groups.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "solver/graph/path_sampler.h"
#include "solver/random.h"

namespace evenkeel::math {
namespace {

// The search is charged one for each edge that it looks along, and one for each node of a path that
// it finds.
constexpr int64_t kListingBudget = 30'000'000;

// Returns false if the list is then longer than its limits.
bool AppendGroup(std::span<const int> group, Groups& groups) {
  groups.members.insert(groups.members.end(), group.begin(), group.end());
  return groups.size() <= kMostGroupsListed && groups.members.size() <= kMostMembersListed;
}

std::optional<Groups> AllSubsets(int nodes, int tau) {
  Groups groups{.tau = static_cast<size_t>(tau)};
  std::vector<int> subset(tau);
  std::iota(subset.begin(), subset.end(), 0);
  while (AppendGroup(subset, groups)) {
    int place = tau - 1;
    while (place >= 0 && subset[place] == nodes - tau + place) --place;
    if (place < 0) return groups;
    std::iota(subset.begin() + place, subset.end(), subset[place] + 1);
  }
  return std::nullopt;
}

Groups AllEdges(const Graph& graph) {
  Groups groups;
  for (const auto& [a, b] : graph.Edges()) groups.members.insert(groups.members.end(), {a, b});
  return groups;
}

// For tau = graph.size(): the one group of all nodes if some path runs through them, or else none.
Groups OnePath(const Graph& graph) {
  Groups groups{.tau = static_cast<size_t>(graph.size())};
  if (absl::StatusOr<PathSampler> paths = PathSampler::Make(graph, graph.size()); paths.ok()) {
    Random random(1);
    AppendGroup(paths->Draw(random), groups);
  }
  return groups;
}

// Finds all paths by depth-first search from each node.
std::optional<Groups> AllPathSets(const Graph& graph, size_t tau) {
  GroupList list(tau);
  std::vector<bool> on_path(graph.size());
  std::vector<int> path;
  // For each node of the path, how many of its neighbours have been tried.
  std::vector<int> tried;
  const auto push = [&](int node) {
    path.push_back(node);
    tried.push_back(0);
    on_path[node] = true;
  };
  int64_t budget = kListingBudget;
  for (int first = 0; first < graph.size(); ++first) {
    for (push(first); !path.empty();) {
      const int last = path.back();
      if (path.size() < tau && tried.back() < graph.Degree(last)) {
        if (--budget < 0) return std::nullopt;
        if (const int next = graph.Neighbour(last, tried.back()++); !on_path[next]) push(next);
        continue;
      }
      if (path.size() == tau && first <= last) {
        budget -= std::ssize(path);
        if (!list.Add(path)) return std::nullopt;
      }
      on_path[last] = false;
      path.pop_back();
      tried.pop_back();
    }
  }
  return std::move(list).groups();
}

}  // namespace

bool GroupList::Add(std::span<const int> path) {
  uint64_t key = 0;
  for (const int node : path) key += Random(node).Bits();
  return !keys_.insert(key).second || AppendGroup(path, groups_);
}

std::optional<Groups> ListGroups(const Graph& graph, int tau) {
  if (graph.complete()) return AllSubsets(graph.size(), tau);
  if (tau == graph.size()) return OnePath(graph);
  return tau == 2 ? AllEdges(graph) : AllPathSets(graph, tau);
}

std::optional<int> NodeLeftOut(const Groups& groups, int nodes) {
  std::vector<Graph::Edge> edges;
  for (size_t i = 0; i < groups.members.size(); ++i) {
    if (i % groups.tau > 0) edges.emplace_back(groups.members[i - 1], groups.members[i]);
  }
  const std::vector<int> parts = Graph(nodes, edges).Parts();
  std::vector<int> sizes(nodes);
  for (const int part : parts) ++sizes[part];
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  const auto outside = std::ranges::find_if(parts, [&](int part) { return part != largest; });
  if (outside == parts.end()) return std::nullopt;
  return static_cast<int>(outside - parts.begin());
}

}  // namespace evenkeel::math
