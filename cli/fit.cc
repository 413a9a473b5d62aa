#include <memory>

#include "cli/command.h"
#include "cli/kinds.h"
#include "cli/result_printer.h"
#include "cli/scenario_flags.h"
#include "core/status_macros.h"

namespace evenkeel {
namespace {

struct FitFlags {
  ScenarioFlags scenario;
  ResultPrinter printer;
  TraceFlag trace;
};

absl::StatusOr<Exit> RunFit(const FitFlags& flags) {
  EK_RETURN_IF_ERROR(flags.printer.CheckOutput(flags.scenario.path()));
  EK_RETURN_IF_ERROR(flags.trace.Check({flags.scenario.path(), flags.printer.output()}));
  EK_ASSIGN_OR_RETURN(const Input input, flags.scenario.Read(Reading::kProblem));
  Trace trace(flags.trace);
  EK_ASSIGN_OR_RETURN(const v1::Result result, SolveOtherKind(input, trace));
  return trace.WriteAfter(flags.printer.Print(result), result);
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
  flags->printer.AddTo(command.flags);
  flags->trace.AddTo(command.flags);
  return command;
}

}  // namespace evenkeel
