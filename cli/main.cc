#include "cli/command.h"

namespace evenkeel {

// Each is defined in the file of its name.
Command CheckCommand();
Command SolveCommand();

}  // namespace evenkeel

int main(int argc, char** argv) {
  // In the order of --help.
  const std::vector<evenkeel::Command> commands = {
      // clang-format off
      evenkeel::SolveCommand(),
      evenkeel::CheckCommand(),
      // clang-format on
  };
  return evenkeel::RunCommandLine(commands, argc, argv);
}
