// Prints a cluster's status.

#ifndef EVENKEEL_CLI_STATUS_TABLE_H_
#define EVENKEEL_CLI_STATUS_TABLE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"

namespace evenkeel::cli {

// Prints the result and whatever needs attention, or with `json` the whole status as one line.
absl::Status PrintStatus(const v1::ClusterStatus& status, bool json);

// The names in quotes. Of a long list it gives the first few, and counts the rest.
std::string NameList(const std::vector<std::string>& names);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_STATUS_TABLE_H_
