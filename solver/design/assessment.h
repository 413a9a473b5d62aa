// Evaluates a rule for `evenkeel design`: its probabilities, and the figures that say how good they
// are. rule.h and program.h define the terms, and equations are those of Necoara, Nesterov and
// Glineur.

#ifndef EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_
#define EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/design/design.h"

namespace evenkeel::math::design {

// A figure is absent if the groups are too many even to sample well.
struct Assessment {
  // The groups, with the probability of each. If groups are drawn without a list, `groups` is
  // empty, and `probability` is that of starting a path at each node.
  Groups groups;
  std::vector<double> probability;
  // The rule's figure of merit: the sum (17) under `radius`, sigma_G of (22) under `strong`, and
  // otherwise lambda_2.
  std::optional<double> value;
  // How many times better `value` is than under `uniform`.
  std::optional<double> gain;
  // For a semidefinite rule: no probabilities have a better value than `bound`, and `value` is
  // within the share `gap` of it.
  std::optional<double> bound;
  std::optional<double> gap;
  std::optional<double> lambda2;
  // The strong convexity sigma_G of (22), computed from the Floored constants.
  std::optional<double> convexity;
  // True if some figure comes from a sample of the groups, or from an eigenvalue that had not
  // converged.
  bool estimated = false;
  // These two are as in Optimum.
  bool sampled = false;
  bool first_order = false;
};

// Assesses the probabilities that MakeSampler draws from for the same arguments. Returns
// InvalidArgument in the same cases as Optimise.
absl::StatusOr<Assessment> Assess(const Graph& graph, int tau, const Rule& rule,
                                  std::span<const Constants> agents, const Options& options = {});

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_
