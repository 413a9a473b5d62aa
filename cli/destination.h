// Keeps an output from replacing a file that the command needs.

#ifndef EVENKEEL_CLI_DESTINATION_H_
#define EVENKEEL_CLI_DESTINATION_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::cli {

// InvalidArgument, naming the flag, if `path` is given and cannot be written, or is one of
// `others`. Neither need exist yet.
absl::Status CheckDestination(const char* flag, const std::string& path,
                              const std::vector<std::string>& others);

// The data files that a fit reads.
std::vector<std::string> DataFilesOf(const v1::Scenario& scenario);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_DESTINATION_H_
