// A cluster's status, for a person.

#ifndef EVENKEEL_CLI_STATUS_TABLE_H_
#define EVENKEEL_CLI_STATUS_TABLE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"

namespace evenkeel::cli {

// The result and whatever needs attention, or all of it as one line of JSON.
absl::Status PrintStatus(const v1::ClusterStatus& status, bool json);

// The names in quotes; of many, the first few.
std::string NameList(const std::vector<std::string>& names);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_STATUS_TABLE_H_
