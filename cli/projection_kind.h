// A projection's entries in the table of kinds.h.

#ifndef EVENKEEL_CLI_PROJECTION_KIND_H_
#define EVENKEEL_CLI_PROJECTION_KIND_H_

#include <string>

#include "cli/kinds.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveProjectionInput(const problems::Input& input, SolveWatch& watch);
Rows DescribeProjection(const problems::Input& input);
std::string PointTable(const v1::Result& result);
// The columns are coordinate, counted from 1, and value.
absl::Status WritePointCsv(const v1::Result& result, const formats::Sink& sink);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_PROJECTION_KIND_H_
