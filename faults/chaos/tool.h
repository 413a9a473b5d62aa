// Runs another program to its end.

#ifndef EVENKEEL_FAULTS_CHAOS_TOOL_H_
#define EVENKEEL_FAULTS_CHAOS_TOOL_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/process.h"

namespace evenkeel::chaos {

// Its standard output, trimmed. An error calls it `name`, and quotes what it complained of.
absl::StatusOr<std::string> AwaitTool(const std::string& name, launch::Process& tool);

absl::StatusOr<std::string> RunTool(const std::vector<std::string>& command);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_TOOL_H_
