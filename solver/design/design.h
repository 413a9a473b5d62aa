// From a rule to the probabilities of the groups.

#ifndef EVENKEEL_SOLVER_DESIGN_DESIGN_H_
#define EVENKEEL_SOLVER_DESIGN_DESIGN_H_

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/design/lanczos.h"
#include "solver/design/rule.h"
#include "solver/graph/graph.h"
#include "solver/sampling/group_sampler.h"

namespace evenkeel::math::design {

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
// InvalidArgument if there is no path of `tau` nodes, and for a semidefinite rule as in Optimise.
// Such a rule can take seconds.
absl::StatusOr<GroupSampler> MakeSampler(const Graph& graph, int tau, const Rule& rule,
                                         std::span<const Constants> agents,
                                         const Options& options = {});

// The answer to a semidefinite rule. See program.h for the rate.
struct Optimum {
  Groups groups;
  std::vector<double> probability;
  Eigenvalue rate;
  // No probabilities have a higher rate. None if `sampled`, or if the search was stopped early.
  std::optional<double> bound;
  // Whether the groups were too many to list, so that the choice was among a sample of them.
  bool sampled = false;
  // Whether the first-order method ran, in the place of the interior-point method or after it.
  bool first_order = false;
};

// InvalidArgument if there is no path of `tau` nodes, or if the groups do not join all nodes.
absl::StatusOr<Optimum> Optimise(const Graph& graph, int tau, Rule::Kind kind,
                                 std::span<const Constants> floored, const Options& options);

// InvalidArgument, naming an agent, unless trades over these groups can reach every node.
absl::Status CheckJoined(const Groups& groups, int nodes, std::span<const std::string> names);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_DESIGN_H_
