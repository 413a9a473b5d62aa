// Puts the agents' descriptions together: who has which feature, and where each row has its home.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_ASSIGNMENT_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_ASSIGNMENT_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/fit/features/runs.h"
#include "problems/team/team_config.h"
#include "solver/fit/fit_problem.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems::features {

// A result holds all weights, and has to fit in one message, as does an agent's list of rows.
inline constexpr int kMostTeamFeatures = 1'500'000;
inline constexpr int kMostTeamRows = 50'000'000;

// All that an agent tells of its data.
say::Description DescribeColumns(const scenario::FitData& file);

struct Assignment {
  // InvalidArgument if they do not fit together.
  static absl::StatusOr<Assignment> From(const problems::TeamConfig& config,
                                         std::span<const say::Description> descriptions);

  v1::Schema schema;
  math::FitSettings settings;
  int feature_count = 0;
  // The intercept's included.
  int block_count = 0;
  // By the agent.
  std::vector<std::vector<int>> features;
  std::vector<say::Question::Assign> orders;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_ASSIGNMENT_H_
