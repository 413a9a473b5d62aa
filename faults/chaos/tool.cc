#include "faults/chaos/tool.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {

absl::StatusOr<std::string> AwaitTool(const std::string& name, launch::Process& tool) {
  const std::optional<int> status = tool.Wait(absl::Minutes(5));
  if (!status) return absl::UnavailableError(absl::StrCat(name, " does not end"));
  std::string text = status == 0 ? tool.output() : tool.errors();
  absl::StripAsciiWhitespace(&text);
  if (status == 0) return text;
  return absl::UnavailableError(absl::StrCat(name, " failed: ", text));
}

absl::StatusOr<std::string> RunTool(const std::vector<std::string>& command) {
  EK_ASSIGN_OR_RETURN(const std::unique_ptr<launch::Process> tool, launch::Process::Start(command));
  return AwaitTool(command.front(), *tool);
}

}  // namespace evenkeel::chaos
