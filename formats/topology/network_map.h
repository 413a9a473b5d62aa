// A map of a network, and how agents are placed on it.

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
    // Unique.
    std::string id;
    // May be empty, or the same as another's.
    std::string label;
  };
  std::vector<Node> nodes;
  // May hold loops and repeats.
  std::vector<math::Graph::Edge> edges;
};

// An agent stands at each node that has its name as a label, or else at the one that has it as an
// id. Nodes without an agent are routers: agents are neighbours if only routers lie between them.
// InvalidArgument, naming `path`, if an agent has no node or cannot reach the others.
absl::StatusOr<v1::Topology> PlaceAgents(const NetworkMap& map, std::span<const std::string> names,
                                         const std::string& path, std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TOPOLOGY_NETWORK_MAP_H_
