// A fit's entries in the table of kinds.h.

#ifndef EVENKEEL_CLI_FIT_KIND_H_
#define EVENKEEL_CLI_FIT_KIND_H_

#include <string>

#include "cli/kinds.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveFitInput(const problems::Input& input, SolveWatch& watch);
Rows DescribeFit(const problems::Input& input);
std::string WeightTable(const v1::Result& result);
// The columns are feature and weight.
absl::Status WriteWeightsCsv(const v1::Result& result, const formats::Sink& sink);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_FIT_KIND_H_
