#include "cli/command.h"

namespace evenkeel::cli {

// Each is defined in the file of its name, except that solve.cc also has FitCommand.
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

}  // namespace evenkeel::cli

int main(int argc, char** argv) {
  // In the order of --help.
  std::vector<evenkeel::cli::Command> commands = {
      // clang-format off
      evenkeel::cli::RunCommand(),
      evenkeel::cli::SolveCommand(),
      evenkeel::cli::CheckCommand(),
      evenkeel::cli::DesignCommand(),
      evenkeel::cli::FitCommand(),
      evenkeel::cli::PredictCommand(),
      evenkeel::cli::CoordinatorCommand(),
      evenkeel::cli::AgentCommand(),
      evenkeel::cli::StatusCommand(),
      evenkeel::cli::WatchCommand(),
      evenkeel::cli::SetCommand(),
      evenkeel::cli::ReleaseCommand(),
      evenkeel::cli::ComposeCommand(),
      evenkeel::cli::CertsCommand(),
      evenkeel::cli::HealthCommand(),
      evenkeel::cli::SimulateCommand(),
      evenkeel::cli::ChaosCommand(),
      evenkeel::cli::SchemaCommand(),
      // clang-format on
  };
  commands.push_back(evenkeel::cli::CompletionCommand(commands));
  return evenkeel::cli::RunCommandLine(commands, argc, argv);
}
