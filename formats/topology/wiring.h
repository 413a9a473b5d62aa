// Collects the edges between agents that a map of a network implies.

#ifndef EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_
#define EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_

#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/scenario.pb.h"
#include "solver/graph/graph.h"

namespace evenkeel::formats {

// Agents are numbered from 0.
class Wiring {
 public:
  // A cluster keeps counters and heartbeats for each edge, so larger groups are linked sparsely.
  static constexpr size_t kLargestClique = 32;

  // Links each agent to each other, or those of a large group as an expander.
  void Among(std::span<const int> agents);
  // Links each of one group to each of the other. Of a large group only the first take part.
  void Between(std::span<const int> one, std::span<const int> other);

  // Each edge once, and no loops. Without any edge, the default shape.
  v1::Topology ToTopology(std::span<const std::string> names) const;

 private:
  std::vector<math::Graph::Edge> edges_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TOPOLOGY_WIRING_H_
