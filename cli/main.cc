#include "cli/command.h"

namespace evenkeel {

// Each is defined in the file of its name.
Command AgentCommand();
Command CertsCommand();
Command ChaosCommand();
Command CheckCommand();
Command CompletionCommand(const std::vector<Command>& commands);
Command ComposeCommand();
Command CoordinatorCommand();
Command DesignCommand();
Command FitCommand();
Command HealthCommand();
Command PredictCommand();
Command ReleaseCommand();
Command RunCommand();
Command SchemaCommand();
Command SetCommand();
Command SimulateCommand();
Command SolveCommand();
Command StatusCommand();
Command WatchCommand();

}  // namespace evenkeel

int main(int argc, char** argv) {
  // In the order of --help.
  std::vector<evenkeel::Command> commands = {
      // clang-format off
      evenkeel::RunCommand(),
      evenkeel::SolveCommand(),
      evenkeel::CheckCommand(),
      evenkeel::DesignCommand(),
      evenkeel::FitCommand(),
      evenkeel::PredictCommand(),
      evenkeel::CoordinatorCommand(),
      evenkeel::AgentCommand(),
      evenkeel::StatusCommand(),
      evenkeel::WatchCommand(),
      evenkeel::SetCommand(),
      evenkeel::ReleaseCommand(),
      evenkeel::ComposeCommand(),
      evenkeel::CertsCommand(),
      evenkeel::HealthCommand(),
      evenkeel::SimulateCommand(),
      evenkeel::ChaosCommand(),
      evenkeel::SchemaCommand(),
      // clang-format on
  };
  commands.push_back(evenkeel::CompletionCommand(commands));
  return evenkeel::RunCommandLine(commands, argc, argv);
}
