#include "solver/graph/graph.h"

#include <algorithm>
#include <numeric>

#include "solver/base/check.h"

namespace evenkeel::math {

Graph::Graph(int size, std::span<const Edge> edges) : size_(size), starts_(size + 1) {
  std::vector<Edge> arcs;
  arcs.reserve(2 * edges.size());
  for (const auto& [a, b] : edges) {
    EK_CHECK(a >= 0 && a < size && b >= 0 && b < size);
    if (a == b) continue;
    arcs.emplace_back(a, b);
    arcs.emplace_back(b, a);
  }
  std::sort(arcs.begin(), arcs.end());
  arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
  neighbours_.reserve(arcs.size());
  for (const auto& [from, to] : arcs) {
    ++starts_[from + 1];
    neighbours_.push_back(to);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  complete_ = arcs.size() == static_cast<size_t>(size) * (size - 1);
}

Graph Graph::Complete(int size) {
  Graph graph;
  graph.size_ = size;
  graph.complete_ = true;
  return graph;
}

int Graph::Degree(int node) const {
  return complete_ ? size_ - 1 : static_cast<int>(starts_[node + 1] - starts_[node]);
}

int Graph::Neighbour(int node, int index) const {
  if (complete_) return index < node ? index : index + 1;
  return neighbours_[starts_[node] + index];
}

bool Graph::Adjacent(int a, int b) const {
  if (complete_) return a != b;
  return std::binary_search(neighbours_.data() + starts_[a], neighbours_.data() + starts_[a + 1],
                            b);
}

std::vector<Graph::Edge> Graph::Edges() const {
  std::vector<Edge> edges;
  for (int node = 0; node < size_; ++node) {
    for (int index = 0; index < Degree(node); ++index) {
      if (const int other = Neighbour(node, index); other > node) edges.emplace_back(node, other);
    }
  }
  return edges;
}

std::vector<int> Graph::Parts() const {
  std::vector<int> parts(size_, complete_ ? 0 : -1);
  std::vector<int> pending;
  int count = 0;
  for (int first = 0; first < size_; ++first) {
    if (parts[first] >= 0) continue;
    parts[first] = count;
    pending.push_back(first);
    while (!pending.empty()) {
      const int node = pending.back();
      pending.pop_back();
      for (int index = 0; index < Degree(node); ++index) {
        const int other = Neighbour(node, index);
        if (parts[other] >= 0) continue;
        parts[other] = count;
        pending.push_back(other);
      }
    }
    ++count;
  }
  return parts;
}

}  // namespace evenkeel::math
