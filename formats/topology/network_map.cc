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

// For each node, the agent that stands there.
using Tenants = std::vector<int>;
constexpr int kRouter = -1;

// For each agent, at how many nodes it stands.
std::vector<int> Footings(const Tenants& tenants, size_t agents) {
  std::vector<int> counts(agents);
  for (const int agent : tenants) {
    if (agent != kRouter) ++counts[agent];
  }
  return counts;
}

Tenants MatchNames(const NetworkMap& map, std::span<const std::string> names) {
  absl::flat_hash_map<std::string_view, int> agents;
  absl::flat_hash_map<std::string, int> alike;
  for (int agent = 0; agent < names.size(); ++agent) {
    agents.emplace(names[agent], agent);
    alike.emplace(Folded(names[agent]), agent);
  }
  // Another letter case counts only for an agent whose very name no node has.
  for (const NetworkMap::Node& node : map.nodes) {
    for (const std::string* text : {&node.label, &node.id}) {
      if (agents.contains(*text)) alike.erase(Folded(*text));
    }
  }
  const auto match = [&](std::string NetworkMap::Node::*field) {
    Tenants tenants;
    tenants.reserve(map.nodes.size());
    for (const NetworkMap::Node& node : map.nodes) {
      const auto found = agents.find(node.*field);
      const auto near = alike.find(Folded(node.*field));
      tenants.push_back(found != agents.end() ? found->second
                        : near != alike.end() ? near->second
                                              : kRouter);
    }
    return tenants;
  };
  Tenants by_label = match(&NetworkMap::Node::label);
  Tenants by_id = match(&NetworkMap::Node::id);
  const std::vector<int> labelled = Footings(by_label, names.size());
  // Where labels are numbers too, a few of them may equal other nodes' ids by chance.
  if (std::ranges::min(labelled) == 0 && std::ranges::min(Footings(by_id, names.size())) > 0) {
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

absl::StatusOr<Tenants> FindTenants(const NetworkMap& map, std::span<const std::string> names,
                                    const std::string& path, std::vector<std::string>& notes) {
  Tenants tenants = MatchNames(map, names);
  const std::vector<int> footings = Footings(tenants, names.size());
  if (std::ranges::max(footings) == 0 && tenants.size() == names.size()) {
    notes.push_back(path + " names no agent, so the agents take its nodes in order.");
    std::iota(tenants.begin(), tenants.end(), 0);
    return tenants;
  }
  if (const auto none = std::ranges::find(footings, 0); none != footings.end()) {
    return NoNodeFor(names[none - footings.begin()], map, path);
  }
  if (const auto most = std::ranges::max_element(footings); *most > 1) {
    notes.push_back(absl::StrCat(path, " repeats labels, such as ",
                                 Quoted(names[most - footings.begin()]),
                                 ", so an agent stands at each node of its name."));
  }
  if (const auto routers = std::ranges::count(tenants, kRouter); routers > 0) {
    notes.push_back(absl::StrCat("Nodes of ", path, " that have no agent, and only route: ",
                                 routers, " of ", tenants.size(), "."));
  }
  return tenants;
}

Wiring WireTenants(const NetworkMap& map, const Tenants& tenants) {
  std::vector<math::Graph::Edge> among_routers = map.edges;
  std::erase_if(among_routers, [&](const math::Graph::Edge& edge) {
    return tenants[edge.first] != kRouter || tenants[edge.second] != kRouter;
  });
  const std::vector<int> regions =
      math::Graph(static_cast<int>(tenants.size()), among_routers).Parts();
  Wiring wiring;
  std::map<int, std::set<int>> borders;
  for (auto [a, b] : map.edges) {
    if (tenants[a] == kRouter) std::swap(a, b);
    if (tenants[a] == kRouter) continue;
    if (tenants[b] == kRouter) {
      borders[regions[b]].insert(tenants[a]);
    } else {
      wiring.Between({&tenants[a], 1}, {&tenants[b], 1});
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
  EK_ASSIGN_OR_RETURN(const Tenants tenants, FindTenants(map, names, path, notes));
  v1::Topology topology = WireTenants(map, tenants).ToTopology(names);
  if (names.size() == 1 || !topology.edges().empty()) return topology;
  return ErrorAt(path, 0, "no agents are connected");
}

}  // namespace evenkeel::formats
