// From a rule to the probabilities of the groups.

#ifndef EVENKEEL_CORE_DESIGN_DESIGN_H_
#define EVENKEEL_CORE_DESIGN_DESIGN_H_

#include <functional>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "core/design/rule.h"
#include "core/graph/graph.h"
#include "core/sampling/group_sampler.h"

namespace evenkeel::design {

struct Options {
  // For messages, one a node. May be empty.
  std::span<const std::string> names;
  // The first-order method ends once it is proven within this share of the best.
  double gap = 0.03;
  // Called often while a semidefinite program is solved. Returning false takes the best
  // probabilities so far, which are always valid.
  std::function<bool()> keep_going;
};

// Node i has agents[i], as they are before Floored; under `uniform` they may be left out. The same
// arguments give the same sampler. `graph` must outlive it.
//
// InvalidArgument if there is no path of `tau` nodes; for a semidefinite rule, also if the groups
// are too many to list or do not join all nodes. Such a rule can take seconds.
absl::StatusOr<GroupSampler> MakeSampler(const Graph& graph, int tau, const Rule& rule,
                                         std::span<const Constants> agents,
                                         const Options& options = {});

}  // namespace evenkeel::design

#endif  // EVENKEEL_CORE_DESIGN_DESIGN_H_
