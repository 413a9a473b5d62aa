// A command of the program: its flags, its help and what it runs. Each has one line in the table of
// main.cc.
//
// Commands describe their flags as data, so that the parsing library, which is slow to compile and
// to lint, is included by one file alone.

#ifndef EVENKEEL_CLI_COMMAND_H_
#define EVENKEEL_CLI_COMMAND_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::cli {

enum class Exit { kSuccess = 0, kFailure = 1, kBadInput = 2, kShortfall = 3, kStopped = 4 };

// The exit status for an error.
inline Exit ExitOf(const absl::Status& error) {
  return absl::IsInvalidArgument(error) ? Exit::kBadInput : Exit::kFailure;
}

// The headings of a command's --help, in their order.
enum class FlagGroup {
  // What is particular to the command.
  kOwn,
  kProblem,
  kMethod,
  kCluster,
  kAddresses,
  kOutput,
  kSecurity,
  kLogging,
  kFit,
  kFitByRows,
};

struct Flag {
  // "--name" for a flag, or "NAME" for a positional argument.
  std::string name;
  std::string help;
  // Where the value goes. What is there before parsing is the default.
  std::variant<bool*, int*, double*, std::string*, std::vector<std::string>*,
               std::optional<int64_t>*, std::optional<double>*>
      value;
  bool required = false;
  FlagGroup group = FlagGroup::kOwn;
};

// The same flag under another heading.
inline Flag Under(FlagGroup group, Flag flag) {
  flag.group = group;
  return flag;
}

struct Command {
  std::string name;
  std::string summary;
  // Command lines for --help.
  std::vector<std::string> examples;
  std::vector<Flag> flags;
  // Runs the command after parsing. It owns what the flags point to. An error is printed by the
  // caller.
  std::function<absl::StatusOr<Exit>()> run;
};

// Parses the arguments, runs the command that they name, and returns the process's exit status.
int RunCommandLine(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_COMMAND_H_
