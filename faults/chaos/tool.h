// Runs an external program, such as docker or nft, to its end.

#ifndef EVENKEEL_FAULTS_CHAOS_TOOL_H_
#define EVENKEEL_FAULTS_CHAOS_TOOL_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/process.h"

namespace evenkeel::chaos {

// Waits for the program, and returns its trimmed standard output. If it fails, the error calls it
// `name` and quotes its standard error.
absl::StatusOr<std::string> AwaitTool(const std::string& name, launch::Process& tool);

// Starts the command, and then does as AwaitTool does.
absl::StatusOr<std::string> RunTool(const std::vector<std::string>& command);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TOOL_H_
