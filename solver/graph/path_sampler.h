// Draws simple paths of tau nodes, with no list of them.

#ifndef EVENKEEL_SOLVER_GRAPH_PATH_SAMPLER_H_
#define EVENKEEL_SOLVER_GRAPH_PATH_SAMPLER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "solver/graph/graph.h"
#include "solver/random.h"

namespace evenkeel::math {

// On a complete graph the nodes after the first are uniform, and a draw takes O(tau). Elsewhere a
// path grows from its first node by a uniform unvisited neighbour, and from its other end once it
// is stuck. Every path can be drawn. Where walk after walk gets stuck at both ends, as happens when
// tau nears the longest path, the last path creeps on instead: see Creep.
class PathSampler {
 public:
  // InvalidArgument if the graph has no path of `tau` nodes. `graph` must outlive the sampler.
  static absl::StatusOr<PathSampler> Make(const Graph& graph, int tau);

  // The nodes in path order, valid until the next draw. Draw starts at a uniform node.
  std::span<const int> Draw(Random& random) {
    return DrawFrom(random.Below(graph_->size()), random);
  }
  std::span<const int> DrawFrom(int first, Random& random);

  // Whether DrawFrom is DrawFew, which a tight loop may then call for itself.
  bool DrawsFew() const {
    return graph_->complete() && tau_ <= 8 && 2 * tau_ <= static_cast<size_t>(graph_->size());
  }
  // Among so few, drawing again after a repeat is quicker than any table.
  static void DrawFew(size_t nodes, int first, Random& random, std::span<int> path) {
    path[0] = first;
    for (size_t count = 1; count < path.size(); ++count) {
      int node = first;
      for (bool repeat = true; repeat;) {
        node = random.Below(nodes);
        repeat = node == first;
        for (size_t i = 1; i < count; ++i) repeat |= path[i] == node;
      }
      path[count] = node;
    }
  }

 private:
  PathSampler(const Graph& graph, int tau);

  void Shuffle(int first, Random& random);

  // Each tries to leave a path of tau nodes in `walk_`.
  bool Walk(int first, Random& random);
  bool GrowByTurns(Random& random);
  absl::Status Search();

  // Joins a random end of `walk_` to a random neighbour. A new one is added, and the other end is
  // dropped if the walk is full. One on the walk closes a loop, which is opened beside it: Posa's
  // rotation.
  void Creep(Random& random);

  void Push(int node);
  void Truncate(size_t length);
  std::optional<int> FreeNeighbour(int node, Random& random) const;

  const Graph* graph_;
  size_t tau_;
  // The last path.
  std::vector<int> path_;
  std::vector<int> walk_;
  std::vector<bool> on_walk_;
  // For Shuffle: all nodes, in order between draws.
  std::vector<int> deck_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_PATH_SAMPLER_H_
