// A network's entries in the table of kinds.h.

#ifndef EVENKEEL_CLI_NETWORK_KIND_H_
#define EVENKEEL_CLI_NETWORK_KIND_H_

#include <string>

#include "cli/kinds.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveNetworkInput(const problems::Input& input, SolveWatch& watch);
Rows DescribeNetwork(const problems::Input& input);
std::string NetworkTable(const v1::Result& result);
// The flows, in the columns of any plan.
absl::Status WriteRatesCsv(const v1::Result& result, const formats::Sink& sink);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_NETWORK_KIND_H_
