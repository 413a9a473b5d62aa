// `evenkeel solve`, and `evenkeel fit`, which is the same command for a data file with no scenario.

#include "problems/solve.h"

#include <cstddef>
#include <memory>
#include <span>

#include "cli/command.h"
#include "cli/outputs.h"
#include "cli/scenario_flags.h"
#include "cli/stopwatch.h"
#include "cli/trace.h"
#include "formats/plan.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

struct SolveFlags {
  ScenarioFlags scenario;
  Outputs outputs;
};

absl::StatusOr<problems::Solution> SolveWatched(const problems::Input& input, Trace& trace) {
  SolveWatch watch(input.scenario, &trace);
  const problems::SolveHooks hooks = {.on_progress = watch.OnProgress(),
                                      .detailed_progress = trace.wanted(),
                                      .on_set_up = [&watch] { watch.Restart(); }};
  EK_ASSIGN_OR_RETURN(problems::Solution solution, problems::Solve(input, hooks));
  solution.result.set_seconds(watch.seconds());
  return solution;
}

// A view of the agents' rows that copies nothing. Both arguments must outlive it.
formats::Plan PlanOf(const problems::Input& input, const problems::Solution& solution) {
  if (solution.plan.empty()) return formats::Plan::Of(solution.result);
  const auto row = [&problem = input.problem, x = std::span(solution.plan)](size_t agent) {
    const size_t periods = problem.market.periods;
    return formats::Plan::Row{problem.names[agent], x.subspan(agent * periods, periods)};
  };
  return formats::Plan{input.problem.names.size(), row}.Without(input.relays);
}

absl::StatusOr<Exit> RunSolve(const SolveFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.outputs.ReadInput(flags.scenario, problems::Reading::kProblem));
  Trace trace(flags.outputs.trace, flags.outputs.report.wanted());
  EK_ASSIGN_OR_RETURN(const problems::Solution solution, SolveWatched(input, trace));
  return flags.outputs.Write(flags.scenario.path(), input, trace, solution.result,
                             PlanOf(input, solution));
}

}  // namespace

Command SolveCommand() {
  auto flags = std::make_shared<SolveFlags>();
  Command command = {
      .name = "solve",
      .summary = "Find the cheapest plan in one process",
      .examples = {"evenkeel solve examples/dispatch.yaml",
                   "evenkeel solve examples/generators.csv --total 400 --output plan.csv",
                   "evenkeel solve examples/dispatch.yaml --method rcd --topology complete --json"},
      .run = [flags] { return RunSolve(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kOneProcess);
  flags->outputs.AddTo(command.flags);
  return command;
}

Command FitCommand() {
  auto flags = std::make_shared<SolveFlags>();
  Command command = {
      .name = "fit",
      .summary = "Fit a sparse linear model to a data file, with no scenario",
      .examples = {"evenkeel fit examples/pumps.csv --label failed --l1 0.02 --intercept",
                   "evenkeel fit train.libsvm.gz --l1 0.001 --model model.json",
                   "evenkeel fit prices.csv --loss squared --lower 0 --output weights.csv"},
      .run = [flags] { return RunSolve(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kData);
  flags->outputs.AddTo(command.flags);
  return command;
}

}  // namespace evenkeel::cli
