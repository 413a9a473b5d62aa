#include "cli/command.h"

namespace evenkeel {

// Each is defined in the file of its name.
Command CertsCommand();
Command CheckCommand();
Command ComposeCommand();
Command HealthCommand();
Command SolveCommand();

}  // namespace evenkeel

int main(int argc, char** argv) {
  // In the order of --help.
  const std::vector<evenkeel::Command> commands = {
      // clang-format off
      evenkeel::SolveCommand(),
      evenkeel::CheckCommand(),
      evenkeel::ComposeCommand(),
      evenkeel::CertsCommand(),
      evenkeel::HealthCommand(),
      // clang-format on
  };
  return evenkeel::RunCommandLine(commands, argc, argv);
}
