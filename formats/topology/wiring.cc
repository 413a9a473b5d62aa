#include "formats/topology/wiring.h"

#include <algorithm>

#include "solver/graph/shapes.h"

namespace evenkeel::formats {

void Wiring::Among(std::span<const int> agents) {
  const math::Graph shape =
      math::MakeShape(agents.size() > kLargestClique ? "expander" : "complete",
                      static_cast<int>(agents.size()))
          .value();
  for (const auto& [a, b] : shape.Edges()) edges_.emplace_back(agents[a], agents[b]);
}

void Wiring::Between(std::span<const int> one, std::span<const int> other) {
  for (const int a : one.first(std::min(one.size(), kLargestClique))) {
    for (const int b : other.first(std::min(other.size(), kLargestClique))) {
      edges_.emplace_back(a, b);
    }
  }
}

v1::Topology Wiring::ToTopology(std::span<const std::string> names) const {
  v1::Topology topology;
  for (const auto& [a, b] : math::Graph(static_cast<int>(names.size()), edges_).Edges()) {
    v1::Edge& edge = *topology.add_edges();
    edge.set_a(names[a]);
    edge.set_b(names[b]);
  }
  if (topology.edges().empty()) topology.set_shape(std::string(math::ShapeNames().front()));
  return topology;
}

}  // namespace evenkeel::formats
