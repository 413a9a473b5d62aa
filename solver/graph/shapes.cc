#include "solver/graph/shapes.h"

#include <array>
#include <cmath>

#include "solver/random.h"

namespace evenkeel::math {
namespace {

// The union of two random cycles through all nodes, each grown by inserting one node at a time (Law
// and Siu, 2003).
Graph Expander(int size) {
  std::vector<Graph::Edge> edges;
  for (const uint64_t seed : {1, 2}) {
    Random random(seed);
    std::vector<int> next(size);
    for (int node = 1; node < size; ++node) {
      next[node] = std::exchange(next[random.Below(node)], node);
    }
    for (int node = 0; node < size; ++node) edges.emplace_back(node, next[node]);
  }
  return {size, edges};
}

// Joins each node to partner(node). A node that is its own partner gets no edge from that.
template <typename Partner>
Graph Joined(int size, Partner partner) {
  std::vector<Graph::Edge> edges;
  edges.reserve(size);
  for (int node = 0; node < size; ++node) edges.emplace_back(node, partner(node));
  return {size, edges};
}

Graph Ring(int size) {
  return Joined(size, [size](int node) { return (node + 1) % size; });
}

Graph Line(int size) {
  return Joined(size, [](int node) { return node > 0 ? node - 1 : 0; });
}

Graph Star(int size) {
  return Joined(size, [](int /*node*/) { return 0; });
}

// The grid is as nearly square as possible, and is filled row by row.
Graph Grid(int size) {
  const int width = static_cast<int>(std::ceil(std::sqrt(size)));
  std::vector<Graph::Edge> edges;
  for (int node = 1; node < size; ++node) {
    if (node % width > 0) edges.emplace_back(node - 1, node);
    if (node >= width) edges.emplace_back(node - width, node);
  }
  return {size, edges};
}

struct Shape {
  std::string_view name;
  Graph (*make)(int size);
};

constexpr auto kShapes = std::to_array<Shape>({
    {"expander", Expander},
    {"complete", Graph::Complete},
    {"ring", Ring},
    {"line", Line},
    {"star", Star},
    {"grid", Grid},
});

}  // namespace

std::vector<std::string_view> ShapeNames() {
  std::vector<std::string_view> names;
  names.reserve(kShapes.size());
  for (const Shape& shape : kShapes) names.push_back(shape.name);
  return names;
}

std::optional<Graph> MakeShape(std::string_view name, int size) {
  for (const Shape& shape : kShapes) {
    if (shape.name == name) return shape.make(size);
  }
  return std::nullopt;
}

}  // namespace evenkeel::math
