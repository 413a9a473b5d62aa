#include "formats/topology/network_map.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "formats/topology/wiring.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// For each node, the index of the agent that stands there, or kRouter.
using Placement = std::vector<int>;
constexpr int kRouter = -1;

// Returns for each agent at how many nodes it stands.
std::vector<int> NodeCounts(const Placement& placement, size_t agents) {
  std::vector<int> counts(agents);
  for (const int agent : placement) {
    if (agent != kRouter) ++counts[agent];
  }
  return counts;
}

Placement MatchNames(const NetworkMap& map, std::span<const std::string> names) {
  absl::flat_hash_map<std::string_view, int> agents;
  absl::flat_hash_map<std::string, int> alike;
  for (int agent = 0; agent < names.size(); ++agent) {
    agents.emplace(names[agent], agent);
    alike.emplace(Folded(names[agent]), agent);
  }
  // A match in another letter case counts only for an agent whose exact name no node has.
  for (const NetworkMap::Node& node : map.nodes) {
    for (const std::string* text : {&node.label, &node.id}) {
      if (agents.contains(*text)) alike.erase(Folded(*text));
    }
  }
  const auto match = [&](std::string NetworkMap::Node::*field) {
    Placement placement;
    placement.reserve(map.nodes.size());
    for (const NetworkMap::Node& node : map.nodes) {
      const auto found = agents.find(node.*field);
      const auto near = alike.find(Folded(node.*field));
      placement.push_back(found != agents.end() ? found->second
                          : near != alike.end() ? near->second
                                                : kRouter);
    }
    return placement;
  };
  Placement by_label = match(&NetworkMap::Node::label);
  Placement by_id = match(&NetworkMap::Node::id);
  const std::vector<int> labelled = NodeCounts(by_label, names.size());
  // If the ids place every agent and the labels do not, the labels are ignored. Where labels are
  // numbers too, a few may equal other nodes' ids by chance.
  if (std::ranges::min(labelled) == 0 && std::ranges::min(NodeCounts(by_id, names.size())) > 0) {
    return by_id;
  }
  for (size_t node = 0; node < by_id.size(); ++node) {
    if (by_id[node] != kRouter && labelled[by_id[node]] == 0) by_label[node] = by_id[node];
  }
  return by_label;
}

absl::Status NoNodeFor(const std::string& name, const NetworkMap& map, const std::string& path) {
  std::vector<std::string> known;
  known.reserve(map.nodes.size());
  for (const NetworkMap::Node& node : map.nodes) {
    known.push_back(node.label.empty() ? node.id : node.label);
  }
  return ErrorAt(path, 0,
                 absl::StrCat(AgentLabel(name), " needs a node with its name as label or id: ",
                              UnknownWord("node", name, known)));
}

absl::StatusOr<Placement> FindPlacement(const NetworkMap& map, std::span<const std::string> names,
                                        const std::string& path, std::vector<std::string>& notes) {
  Placement placement = MatchNames(map, names);
  const std::vector<int> node_counts = NodeCounts(placement, names.size());
  if (std::ranges::max(node_counts) == 0 && placement.size() == names.size()) {
    notes.push_back(path + " names no agent, so the agents take its nodes in order.");
    std::iota(placement.begin(), placement.end(), 0);
    return placement;
  }
  if (const auto none = std::ranges::find(node_counts, 0); none != node_counts.end()) {
    return NoNodeFor(names[none - node_counts.begin()], map, path);
  }
  if (const auto most = std::ranges::max_element(node_counts); *most > 1) {
    notes.push_back(absl::StrCat(path, " repeats labels, such as ",
                                 Quoted(names[most - node_counts.begin()]),
                                 ", so an agent stands at each node of its name."));
  }
  if (const auto routers = std::ranges::count(placement, kRouter); routers > 0) {
    notes.push_back(absl::StrCat("Nodes of ", path, " that have no agent, and only route: ",
                                 routers, " of ", placement.size(), "."));
  }
  return placement;
}

Wiring WireAgents(const NetworkMap& map, const Placement& placement) {
  std::vector<math::Graph::Edge> among_routers = map.edges;
  std::erase_if(among_routers, [&](const math::Graph::Edge& edge) {
    return placement[edge.first] != kRouter || placement[edge.second] != kRouter;
  });
  const std::vector<int> regions =
      math::Graph(static_cast<int>(placement.size()), among_routers).Parts();
  Wiring wiring;
  std::map<int, std::set<int>> borders;
  for (auto [a, b] : map.edges) {
    if (placement[a] == kRouter) std::swap(a, b);
    if (placement[a] == kRouter) continue;
    if (placement[b] == kRouter) {
      borders[regions[b]].insert(placement[a]);
    } else {
      wiring.Between({&placement[a], 1}, {&placement[b], 1});
    }
  }
  for (const auto& [region, agents] : borders) {
    wiring.Among(std::vector<int>(agents.begin(), agents.end()));
  }
  return wiring;
}

}  // namespace

absl::StatusOr<v1::Topology> PlaceAgents(const NetworkMap& map, std::span<const std::string> names,
                                         const std::string& path, std::vector<std::string>& notes) {
  EK_ASSIGN_OR_RETURN(const Placement placement, FindPlacement(map, names, path, notes));
  v1::Topology topology = WireAgents(map, placement).ToTopology(names);
  if (names.size() == 1 || !topology.edges().empty()) return topology;
  return ErrorAt(path, 0, "no agents are connected");
}

}  // namespace evenkeel::formats
