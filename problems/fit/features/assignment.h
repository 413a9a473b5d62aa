// Puts the agents' descriptions of their data together into an *assignment*: which agent has which
// feature, and which agent is each row's *home*. A row's home adds up the agents' contributions to
// its prediction, and evaluates its loss.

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

// A result holds all weights and has to fit in one message. So does an agent's list of rows.
inline constexpr int kMostTeamFeatures = 1'500'000;
inline constexpr int kMostTeamRows = 50'000'000;

// All that an agent reveals of its data: its shape, its schema, which rows and columns have values,
// and a hash of the labels.
say::Description DescribeColumns(const scenario::FitData& file);

struct Assignment {
  // `descriptions` has one entry for each agent. InvalidArgument if they do not fit together.
  static absl::StatusOr<Assignment> From(const TeamConfig& config,
                                         std::span<const say::Description> descriptions);

  v1::Schema schema;
  math::FitSettings settings;
  int feature_count = 0;
  // The number of blocks in the model, including that of the intercept.
  int block_count = 0;
  // For each agent, its features and the order that tells it its work.
  std::vector<std::vector<int>> features;
  std::vector<say::Question::Assign> orders;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_ASSIGNMENT_H_
