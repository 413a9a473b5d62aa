#include <memory>

#include "cli/command.h"
#include "cli/kinds.h"
#include "cli/outputs.h"
#include "cli/scenario_flags.h"
#include "problems/read_input.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

struct FitFlags {
  ScenarioFlags scenario;
  Outputs outputs;
};

absl::StatusOr<Exit> RunFit(const FitFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.outputs.ReadInput(flags.scenario, problems::Reading::kProblem));
  Trace trace(flags.outputs.trace, flags.outputs.report.wanted());
  EK_ASSIGN_OR_RETURN(const v1::Result result, SolveOtherKind(input, trace));
  return flags.outputs.Write(flags.scenario.path(), input, trace, result,
                             formats::Plan::Of(result));
}

}  // namespace

Command FitCommand() {
  auto flags = std::make_shared<FitFlags>();
  Command command = {
      .name = "fit",
      .summary = "Fit a sparse linear model to a data file, with no scenario",
      .examples = {"evenkeel fit examples/pumps.csv --label failed --l1 0.02 --intercept",
                   "evenkeel fit train.libsvm.gz --l1 0.001 --model model.json",
                   "evenkeel fit prices.csv --loss squared --lower 0 --output weights.csv"},
      .run = [flags] { return RunFit(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kData);
  flags->outputs.AddTo(command.flags);
  return command;
}

}  // namespace evenkeel::cli
