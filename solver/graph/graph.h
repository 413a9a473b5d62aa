// An undirected graph without loops or parallel edges, over the nodes 0..size-1.

#ifndef EVENKEEL_SOLVER_GRAPH_GRAPH_H_
#define EVENKEEL_SOLVER_GRAPH_GRAPH_H_

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace evenkeel::math {

class Graph {
 public:
  using Edge = std::pair<int, int>;

  Graph() = default;
  // Drops loops and repeats.
  Graph(int size, std::span<const Edge> edges);
  // Stores no edges, so it serves any size.
  static Graph Complete(int size);

  int size() const { return size_; }
  bool complete() const { return complete_; }
  int Degree(int node) const;
  // The node's neighbours in rising order, for 0 <= index < Degree(node).
  int Neighbour(int node, int index) const;
  bool Adjacent(int a, int b) const;
  // Each edge once, with its lower node first, in rising order.
  std::vector<Edge> Edges() const;
  // For each node, the number of its connected part. Parts count from 0, by their first node.
  std::vector<int> Parts() const;

 private:
  int size_ = 0;
  bool complete_ = false;
  std::vector<size_t> starts_;
  std::vector<int> neighbours_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_GRAPH_H_
