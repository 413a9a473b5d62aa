// Draws random simple paths of tau nodes in a graph, without listing all such paths. The agents on
// a path are a group that can trade.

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

// On a complete graph the nodes after the first are drawn uniformly, and a draw takes O(tau). On
// any other graph a path grows from its first node by a uniformly drawn unvisited neighbour, and
// grows from its other end once it is stuck. Every path can be drawn, but not all are equally
// likely.
//
// If walk after walk gets stuck at both ends, as happens when tau is near the length of the longest
// path, the sampler returns a random mutation of its previous path. That path need not contain the
// first node that was asked for.
class PathSampler {
 public:
  // Returns InvalidArgument if no path of `tau` nodes can be found. `graph` must outlive the
  // sampler.
  static absl::StatusOr<PathSampler> Make(const Graph& graph, int tau);

  // Both return the nodes in path order, valid until the next draw. Draw picks the first node
  // uniformly.
  std::span<const int> Draw(Random& random) {
    return DrawFrom(random.Below(graph_->size()), random);
  }
  std::span<const int> DrawFrom(int first, Random& random);

  // Whether DrawFrom just calls DrawFew. A tight loop may then call DrawFew itself, to have it
  // inlined.
  bool DrawsFew() const {
    return graph_->complete() && tau_ <= 8 && 2 * tau_ <= static_cast<size_t>(graph_->size());
  }
  // Fills `path` with `first` and distinct uniform nodes of a complete graph. For so short a path,
  // drawing again after a repeat is quicker than keeping any table.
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

  // Each of these tries to leave a path of tau nodes in `walk_`: by random walks, by mutating a
  // stuck walk until it can grow, and by exhaustive search.
  bool Walk(int first, Random& random);
  bool GrowByRotations(Random& random);
  absl::Status Search();

  // Joins a random end of `walk_` to a random neighbour. If that neighbour is new it is appended,
  // and the other end is dropped if the walk already had tau nodes. If it is on the walk, the join
  // closes a loop, which is then opened beside that neighbour. This is Posa's rotation.
  void Mutate(Random& random);

  void Push(int node);
  void Truncate(size_t length);
  // Returns a uniformly drawn neighbour that is not on the walk, if there is one.
  std::optional<int> FreeNeighbour(int node, Random& random) const;

  const Graph* graph_;
  size_t tau_;
  // The path that was drawn last.
  std::vector<int> path_;
  // The path under construction, and for each node whether it is on it.
  std::vector<int> walk_;
  std::vector<bool> on_walk_;
  // For Shuffle: all nodes. They are in ascending order between draws.
  std::vector<int> permutation_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_GRAPH_PATH_SAMPLER_H_
