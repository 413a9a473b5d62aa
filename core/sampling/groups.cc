#include "core/sampling/groups.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "absl/container/flat_hash_set.h"
#include "core/random.h"

namespace evenkeel {
namespace {

constexpr size_t kMostMembersListed = 4'000'000;
// In looks along an edge.
constexpr int64_t kListingBudget = 10'000'000;

// False if the list is full.
bool Enlist(std::span<const int> group, Groups& groups) {
  groups.members.insert(groups.members.end(), group.begin(), group.end());
  return groups.size() <= kMostGroupsListed && groups.members.size() <= kMostMembersListed;
}

std::optional<Groups> AllSubsets(int nodes, int tau) {
  Groups groups{.tau = static_cast<size_t>(tau)};
  std::vector<int> subset(tau);
  std::iota(subset.begin(), subset.end(), 0);
  while (Enlist(subset, groups)) {
    int place = tau - 1;
    while (place >= 0 && subset[place] == nodes - tau + place) --place;
    if (place < 0) return groups;
    std::iota(subset.begin() + place, subset.end(), subset[place] + 1);
  }
  return std::nullopt;
}

Groups AllEdges(const Graph& graph) {
  Groups groups;
  for (int node = 0; node < graph.size(); ++node) {
    for (int index = 0; index < graph.Degree(node); ++index) {
      const int other = graph.Neighbour(node, index);
      if (node < other) groups.members.insert(groups.members.end(), {node, other});
    }
  }
  return groups;
}

// Depth first. A set is known by the sum of its nodes' random keys.
std::optional<Groups> AllPathSets(const Graph& graph, size_t tau) {
  Groups groups{.tau = tau};
  absl::flat_hash_set<uint64_t> seen;
  std::vector<bool> on_path(graph.size());
  std::vector<int> path;
  // For each node of the path, how many of its neighbours have been tried.
  std::vector<int> tried;
  uint64_t key = 0;
  const auto push = [&](int node) {
    path.push_back(node);
    tried.push_back(0);
    on_path[node] = true;
    key += Random(node).Bits();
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
      if (path.size() == tau && first <= last && seen.insert(key).second && !Enlist(path, groups)) {
        return std::nullopt;
      }
      if (groups.size() == 1 && tau == graph.size()) return groups;
      key -= Random(last).Bits();
      on_path[last] = false;
      path.pop_back();
      tried.pop_back();
    }
  }
  return groups;
}

}  // namespace

std::optional<Groups> ListGroups(const Graph& graph, int tau) {
  if (graph.complete()) return AllSubsets(graph.size(), tau);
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

}  // namespace evenkeel
