// A rule's probabilities, and the figures that tell how good they are.

#ifndef EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_
#define EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/design/design.h"

namespace evenkeel::math::design {

// A figure is left out where the groups are too many even to sample well.
struct Assessment {
  // Empty where they are drawn without a list. `probability` is then that of starting at each node.
  Groups groups;
  std::vector<double> probability;
  // The sum (17) under `radius`, sigma_G (22) under `strong`, and otherwise lambda_2.
  std::optional<double> value;
  // How many times better that is than under `uniform`.
  std::optional<double> gain;
  // For a semidefinite rule: no value is better than `bound`, and this one is within `gap` of it.
  std::optional<double> bound;
  std::optional<double> gap;
  std::optional<double> lambda2;
  // Sigma_G, for floored constants.
  std::optional<double> convexity;
  // Whether some figure comes from a sample of the groups, or had not settled.
  bool estimated = false;
  // As in Optimum.
  bool sampled = false;
  bool first_order = false;
};

// For the probabilities that MakeSampler draws from. InvalidArgument as in Optimise.
absl::StatusOr<Assessment> Assess(const Graph& graph, int tau, const Rule& rule,
                                  std::span<const Constants> agents, const Options& options = {});

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_ASSESSMENT_H_
