// `evenkeel simulate`: runs a cluster in simulated time under faults, once for each seed; see
// faults/sim.

#include "faults/sim/simulate.h"

#include <memory>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/destination.h"
#include "cli/report.h"
#include "cli/scenario_flags.h"
#include "cli/stopwatch.h"
#include "coordinator/dashboard/overview.h"
#include "coordinator/inputs/cluster_config.h"
#include "faults/plan/fault_plan.h"
#include "formats/message_text.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

struct SimulateFlags {
  ScenarioFlags scenario;
  std::string seeds = "1..100";
  std::string plan;
  ReportFlag page;
  bool verbose = false;
  bool json = false;
};

absl::StatusOr<sim::SeedRange> ParseSeeds(const std::string& text) {
  const std::vector<std::string> ends = absl::StrSplit(text, "..");
  sim::SeedRange seeds;
  if (ends.size() <= 2 && absl::SimpleAtoi(ends.front(), &seeds.first) &&
      absl::SimpleAtoi(ends.back(), &seeds.last) && seeds.first <= seeds.last) {
    return seeds;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "--seeds: ", Quoted(text), " is neither one seed nor a rising range such as 1..1000"));
}

std::string DescribeFailure(const v1::SimulationReport::Failure& failure) {
  std::string text = absl::StrCat("seed ", failure.seed(), ": ", failure.reason(), "\n");
  if (failure.trace().empty()) return text;
  text += "  faults:\n";
  for (const v1::Fault& fault : failure.plan().faults()) {
    absl::StrAppendFormat(&text, "  %10.6f  %s\n", fault.at(), faults::Describe(fault));
  }
  if (failure.plan().has_period_seconds()) {
    absl::StrAppendFormat(&text, "  the horizon rolls every %g s\n",
                          failure.plan().period_seconds());
  }
  for (const v1::FaultPlan::Update& update : failure.plan().updates()) {
    absl::StrAppendFormat(&text, "  %10.6f  set %s\n", update.at(), formats::ToJson(update.set()));
  }
  text += "  the last events:\n";
  for (const std::string& line : failure.trace()) absl::StrAppend(&text, "  ", line, "\n");
  return text + "\n";
}

Rows SimulationRows(const v1::SimulationReport& report) {
  std::string live;
  if (report.rolls() > 0) absl::StrAppend(&live, ", ", Count(report.rolls(), "roll"));
  if (report.updates() > 0) absl::StrAppend(&live, ", ", Count(report.updates(), "update"));
  return {{"seeds",
           absl::StrCat(report.seeds() - report.failed(), " held, ", report.failed(), " failed")},
          {"tested", absl::StrCat(Count(report.faults(), "fault"), ", ",
                                  Count(report.events(), "event"), ", ",
                                  report.has_messages() ? Count(report.messages(), "message")
                                                        : Count(report.gifts(), "gift"),
                                  live)},
          {"recovery",
           absl::StrFormat("%.2f simulated seconds at the slowest", report.slowest_recovery())},
          {"time", absl::StrFormat("%.0f simulated seconds in %.1f, %.0f seeds a second",
                                   report.simulated_seconds(), report.seconds(),
                                   static_cast<double>(report.seeds()) / report.seconds())}};
}

std::string DescribeReport(const v1::SimulationReport& report) {
  std::string text;
  for (const auto& failure : report.failures()) text += Printable(DescribeFailure(failure));
  if (report.failed() > 0) {
    absl::StrAppend(&text, "For the whole trace, add --seeds ", report.failures(0).seed(),
                    " --verbose.\n\n");
  }
  return text + Columns(SimulationRows(report));
}

// Runs one seed again to show it: the first that failed, or else `seed`.
absl::StatusOr<Exit> WriteSimulationPage(const SimulateFlags& flags, const problems::Input& input,
                                         sim::SimulationOptions options, uint64_t seed,
                                         const v1::SimulationReport& report,
                                         const absl::StatusOr<Exit>& printed) {
  if (report.failed() > 0) seed = report.failures(0).seed();
  dashboard::History history;
  v1::ClusterStatus last;
  options.on_status = [&](const v1::ClusterStatus& status, runtime::Time now) {
    history.Note(last = status, runtime::ToSeconds(now));
  };
  faults::ResultAudit results(input);
  const sim::SeedOutcome outcome = sim::SimulateSeed(input, options, seed, results);
  for (const v1::Fault& fault : outcome.plan.faults()) {
    history.AddEvent(fault.at(), "fault: " + faults::Describe(fault), /*warning=*/true);
  }
  Rows facts = SimulationRows(report);
  facts.push_back({"shown", absl::StrCat("seed ", seed, ", in simulated time")});
  for (const auto& failure : report.failures()) {
    facts.push_back({absl::StrCat("seed ", failure.seed()), Printable(failure.reason())});
  }
  return flags.page.WriteAfter(printed, "simulate", flags.scenario.path(),
                               dashboard::OverviewOf(last), history, facts);
}

absl::Status PrepareTrial(const problems::Input& input, sim::SimulationOptions& options) {
  if (const problems::TeamKind* kind = problems::TeamKindOf(input.scenario)) {
    EK_ASSIGN_OR_RETURN(options.team, sim::TeamTrial::Make(*kind, input));
    return absl::OkStatus();
  }
  return coordinator::ClusterConfig::From(input).status();
}

absl::StatusOr<Exit> RunSimulate(const SimulateFlags& flags) {
  EK_ASSIGN_OR_RETURN(const sim::SeedRange seeds, ParseSeeds(flags.seeds));
  if (flags.verbose && (seeds.first != seeds.last || flags.json)) {
    return absl::InvalidArgumentError("--verbose: needs a single seed, and no --json");
  }
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.scenario.Read(problems::Reading::kCluster));
  std::vector<std::string> inputs = DataFilesOf(input.scenario);
  inputs.insert(inputs.end(), {flags.scenario.path(), flags.plan});
  EK_RETURN_IF_ERROR(flags.page.Check(inputs));
  sim::SimulationOptions options;
  if (const absl::Status usable = PrepareTrial(input, options); !usable.ok()) {
    return Within(flags.scenario.path(), usable);
  }
  if (!flags.plan.empty()) {
    EK_ASSIGN_OR_RETURN(options.plan,
                        faults::ReadPlan(flags.plan, sim::AgentNames(input, options)));
    const absl::Status fits =
        options.team ? options.team->CheckPlan(*options.plan) : absl::OkStatus();
    if (!fits.ok()) return Within(flags.plan, fits);
  }
  if (flags.verbose) {
    absl::Status printed;
    faults::ResultAudit results(input);
    sim::SimulateSeed(input, options, seeds.first, results, [&](const std::string& line) {
      if (printed.ok()) printed = Print(Printable(line) + "\n");
    });
    EK_RETURN_IF_ERROR(printed);
  }

  SolveWatch watch(input.scenario);
  v1::SimulationReport report =
      sim::Simulate(input, options, seeds, problems::ThreadsOf(input.scenario),
                    [&](int64_t done) { return watch.Continue(Count(done, "seed") + " done"); });
  watch.Clear();
  report.set_seconds(watch.seconds());
  const bool all = static_cast<uint64_t>(report.seeds()) > seeds.last - seeds.first;
  absl::StatusOr<Exit> exit = report.failed() > 0 ? Exit::kFailure
                              : all               ? Exit::kSuccess
                                                  : Exit::kStopped;
  const absl::Status printed =
      Print(flags.json ? formats::ToJson(report) + "\n" : DescribeReport(report));
  if (!printed.ok()) exit = printed;
  if (!flags.page.wanted()) return exit;
  return WriteSimulationPage(flags, input, options, seeds.first, report, exit);
}

}  // namespace

Command SimulateCommand() {
  auto flags = std::make_shared<SimulateFlags>();
  Command command = {
      .name = "simulate",
      .summary = "Check the promises under simulated faults",
      .examples = {"evenkeel simulate examples/chargers.yaml --seeds 1..1000",
                   "evenkeel simulate examples/chargers.yaml --plan examples/faults.yaml",
                   "evenkeel simulate examples/dispatch.yaml --seeds 17 --verbose"},
      .flags = {{"--seeds", "One seed, or a range A..B", &flags->seeds},
                {"--plan", "A file of faults. Default: random ones for each seed", &flags->plan},
                Under(FlagGroup::kOutput,
                      {"--verbose", "Print all that happens under one seed", &flags->verbose}),
                Under(FlagGroup::kOutput, {"--json", "Print the report as JSON", &flags->json})},
      .run = [flags] { return RunSimulate(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kCluster);
  flags->page.AddTo(command.flags);
  return command;
}

}  // namespace evenkeel::cli
