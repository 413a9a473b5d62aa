// An immutable undirected graph over the nodes 0..size-1, without loops or parallel edges. It
// represents a topology: the nodes are agents, and an edge joins two that talk to each other.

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
  // Loops and repeated edges are dropped.
  Graph(int size, std::span<const Edge> edges);
  // Returns a complete graph. It stores no edges, so it can be of any size.
  static Graph Complete(int size);

  int size() const { return size_; }
  bool complete() const { return complete_; }
  int Degree(int node) const;
  // Returns one of the node's neighbours, for 0 <= index < Degree(node). They are in ascending
  // order.
  int Neighbour(int node, int index) const;
  bool Adjacent(int a, int b) const;
  // Returns each edge once, with its lower node first, in ascending order.
  std::vector<Edge> Edges() const;
  // Returns the connected component of each node. Components are numbered from 0, in the order of
  // their lowest nodes.
  std::vector<int> Parts() const;

 private:
  int size_ = 0;
  bool complete_ = false;
  // The neighbours of node i are neighbours_[k] for starts_[i] <= k < starts_[i + 1]. Both are
  // empty in a graph from Complete.
  std::vector<size_t> starts_;
  std::vector<int> neighbours_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_GRAPH_H_
