// `evenkeel completion`: prints a script for bash, made from the table of commands.

#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "cli/command.h"
#include "cli/console.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

// Where the script offers nothing, the shell offers files.
constexpr char kBashCompletion[] = R"sh(# Written by `evenkeel completion bash`.
_evenkeel() {
  local word=$${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words="--help --version$0"
  elif [[ $$word == -* ]]; then
    case $${COMP_WORDS[1]} in
$1    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$$words" -- "$$word")
}
complete -o default -F _evenkeel evenkeel
)sh";

absl::StatusOr<Exit> RunCompletion(const std::vector<Command>& commands, const std::string& shell) {
  if (shell != "bash") return ErrorAt("SHELL", 0, Quoted(shell) + " is not bash");
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    absl::StrAppend(&names, " ", command.name);
    absl::StrAppend(&cases, "      ", command.name, ") words=\"--help");
    for (const Flag& flag : command.flags) {
      if (flag.name.starts_with('-')) absl::StrAppend(&cases, " ", flag.name);
    }
    cases += "\" ;;\n";
  }
  EK_RETURN_IF_ERROR(Print(absl::Substitute(kBashCompletion, names, cases)));
  return Exit::kSuccess;
}

}  // namespace

Command CompletionCommand(const std::vector<Command>& commands) {
  auto shell = std::make_shared<std::string>();
  return {.name = "completion",
          .summary = "Print a script that completes commands and flags",
          .examples = {"source <(evenkeel completion bash)"},
          .flags = {{"SHELL", "bash", shell.get(), /*required=*/true}},
          .run = [&commands, shell] { return RunCompletion(commands, *shell); }};
}

}  // namespace evenkeel::cli
