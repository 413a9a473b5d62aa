// The entry point of solver/design: turns a rule (see rule.h) into the probability with which each
// group of agents is drawn to trade.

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
  // The name of each node, for error messages. It may be empty.
  std::span<const std::string> names;
  // The first-order method ends once its answer is proved to be within this share of the best.
  double gap = 0.03;
  // Is called often while a semidefinite program is being solved. Returning false ends the search
  // with the best probabilities so far, which are always valid.
  std::function<bool()> keep_going;
};

// Returns a sampler of groups of `tau` nodes under the rule. agents[i] has the constants of node i,
// which need not be Floored, and under `uniform` the list may be empty. The same arguments always
// give the same sampler. `graph` must outlive it.
//
// Returns InvalidArgument if there is no path of `tau` nodes, and for a semidefinite rule in the
// same cases as Optimise. Such a rule can take seconds.
absl::StatusOr<GroupSampler> MakeSampler(const Graph& graph, int tau, const Rule& rule,
                                         std::span<const Constants> agents,
                                         const Options& options = {});

// The solution of a semidefinite rule. program.h defines the rate.
struct Optimum {
  Groups groups;
  std::vector<double> probability;
  Eigenvalue rate;
  // No probabilities have a higher rate than this. Absent if `sampled`, or if the search was
  // stopped before it had a bound.
  std::optional<double> bound;
  // True if the groups were too many to list, so that the choice was among a sample of them.
  bool sampled = false;
  // True if the first-order method ran, either in place of the interior-point method or after it.
  bool first_order = false;
};

// Solves a semidefinite rule. Returns InvalidArgument if there is no path of `tau` nodes, or if the
// groups do not connect all nodes.
absl::StatusOr<Optimum> Optimise(const Graph& graph, int tau, Rule::Kind kind,
                                 std::span<const Constants> floored, const Options& options);

// Returns InvalidArgument, with the name of an agent that is cut off, unless trades over these
// groups can reach every node.
absl::Status CheckJoined(const Groups& groups, int nodes, std::span<const std::string> names);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_DESIGN_H_
