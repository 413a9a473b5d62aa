// Draws the groups that trade: simple paths of tau nodes.

#ifndef EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_
#define EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_

#include <span>

#include "absl/status/statusor.h"
#include "core/graph/graph.h"
#include "core/random.h"

namespace evenkeel {

class PathSampler {
 public:
  // InvalidArgument if the graph has no path of `tau` nodes. `graph` must outlive the sampler.
  static absl::StatusOr<PathSampler> Make(const Graph& graph, int tau);

  // The nodes in path order, valid until the next draw.
  std::span<const int> Draw(Random& random);
};

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_GRAPH_PATH_SAMPLER_H_
