// Checks the settings of a fit with `split: rows`, and converts between our messages and the types
// of solver/fit/rows.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_SETTINGS_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_SETTINGS_H_

#include "absl/status/status.h"
#include "evenkeel/v1/result.pb.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/fit/rows/certifier.h"
#include "solver/graph/graph.h"

namespace evenkeel::problems {

inline bool IsFitByRows(const v1::Scenario& scenario) {
  return scenario.problem() == "fit" && scenario.split() == v1::SPLIT_ROWS;
}

// A FieldError for a setting that the split or the method does not take. Call it for a fit of
// either split.
absl::Status CheckRowsSettings(const v1::Scenario& scenario);

// A FieldError if the method cannot work on this graph.
absl::Status CheckRowsGraph(const v1::Scenario& scenario, const math::Graph& graph);

// The scenario must have passed CheckRowsSettings.
math::rows::Settings MakeRowsSettings(const v1::Scenario& scenario, int agents);

// As FitResult, with the agents' disagreement and the staleness.
v1::Result RowsResult(const math::rows::Answer& answer, const v1::Schema& schema, bool intercept);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_ROWS_SETTINGS_H_
