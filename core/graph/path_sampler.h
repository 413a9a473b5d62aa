// Draws the groups that trade: simple paths of tau nodes.

#ifndef EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_
#define EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/graph/graph.h"
#include "core/random.h"

namespace evenkeel {

// On a complete graph every path is equally likely, and a draw takes O(tau). Elsewhere a path
// starts at a uniform node and grows by a uniform unvisited neighbour, from its other end once it
// is stuck. Every path can be drawn. Where walk after walk gets stuck at both ends, as happens when
// tau nears the longest path, the last path is repeated.
class PathSampler {
 public:
  // InvalidArgument if the graph has no path of `tau` nodes. `graph` must outlive the sampler.
  static absl::StatusOr<PathSampler> Make(const Graph& graph, int tau);

  // The nodes in path order, valid until the next draw.
  std::span<const int> Draw(Random& random);

 private:
  PathSampler(const Graph& graph, int tau);

  // Each tries to leave a path of tau nodes in `walk_`.
  bool Walk(Random& random);
  absl::Status Search();

  void Push(int node);
  void Truncate(size_t length);
  std::optional<int> FreeNeighbour(int node, Random& random) const;

  const Graph* graph_;
  size_t tau_;
  // The last path. On a complete graph, an order of all nodes that begins with it.
  std::vector<int> path_;
  std::vector<int> walk_;
  std::vector<bool> on_walk_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_
