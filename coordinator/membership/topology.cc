#include "coordinator/membership/topology.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "runtime/machine/time.h"
#include "solver/graph/shapes.h"

namespace evenkeel::coordinator {
namespace {

math::Graph MendList(const v1::Topology& topology, const std::vector<std::string>& names) {
  // Absent agents get the nodes from `size` on.
  const int size = static_cast<int>(names.size());
  absl::flat_hash_map<std::string, int> nodes;
  const auto node_of = [&](const std::string& name) {
    return nodes.try_emplace(name, static_cast<int>(nodes.size())).first->second;
  };
  for (const std::string& name : names) node_of(name);

  // The listed edges with two present ends, with one, and with none.
  std::vector<math::Graph::Edge> edges;
  std::vector<math::Graph::Edge> borders;
  std::vector<math::Graph::Edge> lost;
  std::vector<bool> listed(size);
  for (const v1::Edge& edge : topology.edges()) {
    const int a = node_of(edge.a());
    const int b = node_of(edge.b());
    const auto [low, high] = std::minmax(a, b);
    (high < size ? edges : low < size ? borders : lost).emplace_back(low, high);
    if (low < size) listed[low] = true;
    if (high < size) listed[high] = true;
  }
  // A hole is a connected set of absent agents. Those around each hole are joined in a chain.
  const std::vector<int> holes = math::Graph(static_cast<int>(nodes.size()), lost).Parts();
  std::map<int, int> last_on_border;
  for (const auto& [present, absent] : borders) {
    int& last = last_on_border.try_emplace(holes[absent], present).first->second;
    edges.emplace_back(std::exchange(last, present), present);
  }
  for (int node = 0; node < size; ++node) {
    if (listed[node]) continue;
    edges.emplace_back(node, (node + 1) % size);
    edges.emplace_back(node, (node + size - 1) % size);
  }
  return {size, edges};
}

// Node i of `graph` is members[i]. An heir gets no edge until it has a holding to trade with.
void Rewire(Books& books, const math::Graph& graph, const std::vector<const Member*>& members) {
  std::set<std::pair<uint64_t, uint64_t>> wanted;
  for (int node = 0; node < graph.size(); ++node) {
    for (int index = 0; index < graph.Degree(node); ++index) {
      const Member& a = *members[node];
      const Member& b = *members[graph.Neighbour(node, index)];
      if (a.state() == Member::STATE_ACTIVE && b.state() == Member::STATE_ACTIVE &&
          a.incarnation() < b.incarnation()) {
        wanted.emplace(a.incarnation(), b.incarnation());
      }
    }
  }
  for (const auto& [id, edge] : books.edges()) {
    if (!edge.closing() && wanted.erase({edge.a(), edge.b()}) == 0) books.CloseEdge(id);
  }
  for (const auto& [a, b] : wanted) books.OpenEdge(a, b);
}

}  // namespace

math::Graph LayOut(const v1::Topology& topology, const std::vector<std::string>& names) {
  const int size = static_cast<int>(names.size());
  if (size == 0) return {};
  if (topology.edges_size() > 0) return MendList(topology, names);
  const bool usual = topology.shape().empty() ||
                     (topology.shape() == "complete" && size > kLargestCompleteCluster);
  return math::MakeShape(usual ? math::ShapeNames().front() : topology.shape(), size).value();
}

double HeartbeatFor(const math::Graph& graph) {
  constexpr double kMostProbesPerSecond = 4000;
  // Each agent has a link to the coordinator besides its edges.
  double links = graph.size();
  for (int node = 0; node < graph.size(); ++node) links += graph.Degree(node) / 2.0;
  double heartbeat = runtime::Timing::kShortestHeartbeat;
  while (links / heartbeat > kMostProbesPerSecond) heartbeat *= 2;
  return heartbeat;
}

math::Graph ApplyTopology(const v1::Topology& topology, Books& books) {
  const std::vector<const Member*> members = books.InOrder();
  std::vector<std::string> names;
  names.reserve(members.size());
  for (const Member* member : members) names.push_back(member->name());
  math::Graph graph = LayOut(topology, names);
  Rewire(books, graph, members);
  v1::Terms terms = books.terms();
  terms.set_heartbeat(std::max(terms.heartbeat(), HeartbeatFor(graph)));
  books.SetTerms(terms);
  return graph;
}

}  // namespace evenkeel::coordinator
