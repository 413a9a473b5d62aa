// The outputs of `solve`, `fit` and `run` together: the result, --trace and --report.

#ifndef EVENKEEL_CLI_OUTPUTS_H_
#define EVENKEEL_CLI_OUTPUTS_H_

#include <string>
#include <vector>

#include "cli/destination.h"
#include "cli/report.h"
#include "cli/result_printer.h"
#include "cli/scenario_flags.h"
#include "cli/trace.h"
#include "coordinator/dashboard/overview.h"
#include "problems/read_input.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {

struct Outputs {
  void AddTo(std::vector<Flag>& flags) {
    printer.AddTo(flags);
    trace.AddTo(flags);
    report.AddTo(flags);
  }

  // Reads the input, and makes sure that no output would replace a file of it, or another output.
  absl::StatusOr<problems::Input> ReadInput(const ScenarioFlags& scenario,
                                            problems::Reading reading) const {
    EK_RETURN_IF_ERROR(printer.CheckOutput(scenario.path()));
    EK_RETURN_IF_ERROR(CheckOthers({scenario.path(), printer.output(), printer.model()}));
    EK_ASSIGN_OR_RETURN(problems::Input input, scenario.Read(reading));
    EK_RETURN_IF_ERROR(printer.CheckFor(input.scenario));
    EK_RETURN_IF_ERROR(CheckOthers(DataFilesOf(input.scenario)));
    return input;
  }

  // Writes all outputs of a solve in this process, whose input was `path`. Each is tried even if
  // another fails.
  absl::StatusOr<Exit> Write(const std::string& path, const problems::Input& input,
                             const Trace& course, const v1::Result& result,
                             const formats::Plan& plan) const {
    absl::StatusOr<Exit> exit = course.WriteAfter(printer.Print(result, plan), result);
    if (!report.wanted()) return exit;
    return report.WriteAfter(std::move(exit), "solve", path,
                             dashboard::OverviewOf(input, result, plan), course.Course(result));
  }

  // InvalidArgument if --trace or --report would replace one of `files`, or each other.
  absl::Status CheckOthers(std::vector<std::string> files) const {
    EK_RETURN_IF_ERROR(trace.Check(files));
    files.push_back(trace.path());
    return report.Check(files);
  }

  ResultPrinter printer;
  TraceFlag trace;
  ReportFlag report;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_OUTPUTS_H_
