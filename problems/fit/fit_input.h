// The scenario of a fit, its data, and its result.

#ifndef EVENKEEL_PROBLEMS_FIT_FIT_INPUT_H_
#define EVENKEEL_PROBLEMS_FIT_FIT_INPUT_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/result.pb.h"
#include "problems/read_context.h"
#include "solver/fit/fit.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems {

struct FitInput {
  // All rows and all features, from `data` or from the agents' own files.
  math::Dataset dataset;
  v1::Schema schema;
  math::FitSettings settings;
  // Where agents hold rows in their own files: how many each has, in order.
  std::vector<int> row_counts;
  std::vector<std::string> notes;
};

// The kind's own step of ReadTeamScenario. Without `agents`, Input::problem.names is agent1, agent2
// and so on.
absl::Status CompleteFit(const ReadContext& context, Input& input);

// Under `split: features`. None is `auto`.
std::optional<math::BlockMethod> BlockMethodOf(const v1::Scenario& scenario);

// The schema and the count give the features of `groups` their columns. The error is a FieldError.
absl::StatusOr<math::FitSettings> MakeFitSettings(const v1::Scenario& scenario,
                                                  const v1::Schema& schema, int feature_count);

// Reads the data of a complete scenario.
absl::StatusOr<FitInput> LoadFit(const v1::Scenario& scenario, const Files& files);

// With its status, certificate, weights, schema and steps. There is an intercept if `intercept`.
v1::Result FitResult(const math::FitSolution& solution, const v1::Schema& schema, bool intercept);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_FIT_INPUT_H_
