// The entries of a fit with `split: rows` in the table of kinds.h.

#ifndef EVENKEEL_CLI_ROWS_KIND_H_
#define EVENKEEL_CLI_ROWS_KIND_H_

#include "cli/kinds.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveRowsInput(const problems::Input& input, SolveWatch& watch);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_ROWS_KIND_H_
