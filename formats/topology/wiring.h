// Collects the edges between agents that a map of a network implies, and turns them into a
// topology.

#ifndef EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_
#define EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_

#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/scenario.pb.h"
#include "solver/graph/graph.h"

namespace evenkeel::formats {

// Agents are identified by their indices, from 0.
class Wiring {
 public:
  // A cluster keeps counters and sends heartbeats for each edge, so groups larger than this are
  // linked sparsely.
  static constexpr size_t kLargestClique = 32;

  // Links each of the agents to each other one or, in a large group, links them as an expander
  // graph.
  void Among(std::span<const int> agents);
  // Links each agent of one group to each of the other. Only the first kLargestClique of a group
  // take part.
  void Between(std::span<const int> one, std::span<const int> other);

  // Returns a topology with each edge once and no loops. If there is no edge, it has the default
  // shape.
  v1::Topology ToTopology(std::span<const std::string> names) const;

 private:
  std::vector<math::Graph::Edge> edges_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_
