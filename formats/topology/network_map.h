// Derives the topology of a cluster from a map of a physical network, by placing the agents on the
// map's nodes.

#ifndef EVENKEEL_FORMATS_TOPOLOGY_NETWORK_MAP_H_
#define EVENKEEL_FORMATS_TOPOLOGY_NETWORK_MAP_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/graph/graph.h"

namespace evenkeel::formats {

struct NetworkMap {
  struct Node {
    // No two nodes have the same id.
    std::string id;
    // It may be empty, or the same as another node's.
    std::string label;
  };
  std::vector<Node> nodes;
  // They may include loops and duplicates.
  std::vector<math::Graph::Edge> edges;
};

// An agent stands at every node that has its name as a label or, failing that, at the node that has
// it as an id. Nodes without an agent are routers, and two agents are neighbours if only routers
// lie between them. Returns InvalidArgument, naming `path`, if an agent has no node or if no agents
// are connected.
absl::StatusOr<v1::Topology> PlaceAgents(const NetworkMap& map, std::span<const std::string> names,
                                         const std::string& path, std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TOPOLOGY_NETWORK_MAP_H_
