// Checks the scenario of a fit and loads its data, and converts between our messages and the types
// of solver/fit.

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

// A whole fit, ready to be solved in one process.
struct FitInput {
  // All rows and all features, from `data` or from the agents' own files.
  math::Dataset dataset;
  v1::Schema schema;
  math::FitSettings settings;
  // If the agents hold rows in their own files, the number of rows in each, in order. Otherwise it
  // is empty.
  std::vector<int> row_counts;
  std::vector<std::string> notes;
};

// The kind's own step of ReadTeamScenario. Without `agents`, Input::problem.names is agent1, agent2
// and so on.
absl::Status CompleteFit(const ReadContext& context, Input& input);

// The method of a fit with `split: features`. It is empty for `auto`.
std::optional<math::BlockMethod> BlockMethodOf(const v1::Scenario& scenario);

// The loss and the penalties of a scenario. `schema` and `feature_count` are needed only to find
// the columns that `groups` names. The error is a FieldError.
absl::StatusOr<math::FitSettings> MakeFitSettings(const v1::Scenario& scenario,
                                                  const v1::Schema& schema, int feature_count);

// Reads all the data of a complete scenario.
absl::StatusOr<FitInput> LoadFit(const v1::Scenario& scenario, const Files& files);

// A result with the solution's status, certificate, weights and steps, and with `schema`. It has an
// intercept only if `intercept` is true.
v1::Result FitResult(const math::FitSolution& solution, const v1::Schema& schema, bool intercept);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_FIT_INPUT_H_
