// `evenkeel chaos`: puts a cluster of real processes or containers through faults; see
// faults/chaos.

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/report.h"
#include "cli/scenario_flags.h"
#include "coordinator/dashboard/overview.h"
#include "deploy/launch/compose.h"
#include "deploy/launch/files.h"
#include "faults/chaos/trial.h"
#include "faults/plan/fault_plan.h"
#include "formats/message_text.h"
#include "problems/team/team_kind.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::cli {
namespace {

namespace fs = std::filesystem;
using Report = v1::ChaosReport;
constexpr int kMostFaults = 100000;
constexpr int kMostSeconds = 86400;

struct ChaosFlags {
  ScenarioFlags scenario;
  std::string plan;
  std::optional<int64_t> faults;
  std::optional<double> duration;
  std::string kinds;
  bool settle = false;
  double patience = chaos::TrialOptions().patience;
  int processes = 0;
  bool compose = false;
  std::string image;
  std::string out;
  ReportFlag page;
  bool json = false;
  bool verbose = false;
};

absl::Status CheckChaosFlags(const ChaosFlags& flags) {
  const auto seconds = [](double value) { return value > 0 && value <= kMostSeconds; };
  std::string error;
  if (!flags.plan.empty() && (flags.faults || flags.duration || !flags.kinds.empty())) {
    error = "--faults, --duration and --kinds make a random plan, so they do not go with --plan";
  } else if (flags.faults && flags.duration) {
    error = "give --faults or --duration, not both";
  } else if (flags.faults && (*flags.faults < 1 || *flags.faults > kMostFaults)) {
    error = absl::StrCat("--faults must be from 1 to ", kMostFaults);
  } else if (!seconds(flags.duration.value_or(1)) || !seconds(flags.patience)) {
    error = absl::StrCat(seconds(flags.patience) ? "--duration" : "--patience",
                         " must be above 0, and at most ", kMostSeconds, " seconds");
  } else if (!flags.image.empty() && !flags.compose) {
    error = "--image needs --compose";
  }
  return error.empty() ? absl::OkStatus() : absl::InvalidArgumentError(error);
}

absl::StatusOr<v1::FaultPlan> ChoosePlan(const ChaosFlags& flags, const problems::Input& input,
                                         const launch::Layout& layout, chaos::Backend backend) {
  if (flags.plan.empty()) {
    chaos::PlanRequest request{.kinds = absl::StrSplit(flags.kinds, ',', absl::SkipEmpty()),
                               .seconds = flags.duration,
                               .seed = static_cast<uint64_t>(input.scenario.seed())};
    if (flags.faults) request.count = static_cast<int>(*flags.faults);
    return chaos::DrawPlan(request, layout, backend);
  }
  EK_ASSIGN_OR_RETURN(v1::FaultPlan plan, faults::ReadPlan(flags.plan, input.problem.names));
  if (plan.has_period_seconds() || !plan.updates().empty()) {
    return ErrorAt(flags.plan, 0, "period_seconds and updates are only for `simulate`");
  }
  const absl::Status staged = chaos::CheckRunnable(plan, layout, backend);
  if (!staged.ok()) return Within(flags.plan, staged);
  return plan;
}

// The run removes and overwrites files in this folder, so it must hold nothing of the user's.
absl::StatusOr<fs::path> MakeEvidenceFolder(const std::string& out) {
  if (out.empty()) return launch::MakeTemporaryFolder();
  EK_RETURN_IF_ERROR(launch::MakeFolder(out, launch::kPrivateFolder));
  std::error_code error;
  if (!fs::is_empty(out, error)) {
    return absl::InvalidArgumentError(absl::StrCat("--out: ", out, " must be new or empty"));
  }
  return fs::absolute(out);
}

std::string RecoveryText(const Report::Recovery& recovery) {
  std::string text = "none timed";
  if (recovery.has_median()) {
    text = absl::StrFormat("median %.2f s, worst %.2f s, of %d", recovery.median(),
                           recovery.worst(), recovery.seconds_size());
  }
  if (recovery.cut_short() > 0) {
    absl::StrAppendFormat(&text, "; %d cut short by the next fault, within %.2f s",
                          recovery.cut_short(), recovery.longest_cut_short());
  }
  return text;
}

// The peak memory in each quarter of the run.
std::string MemoryTable(const Report& report) {
  constexpr int kParts = 4;
  Rows rows = {{"process", "starts", "MB in quarter 1", "2", "3", "4"}};
  for (const Report::Process& process : report.processes()) {
    std::vector<std::string> row = {process.name(), absl::StrCat(process.starts())};
    const auto& all = process.megabytes();
    for (int part = 0; part < kParts; ++part) {
      const auto begin = all.begin() + all.size() * part / kParts;
      const auto end = all.begin() + (all.size() * (part + 1) + kParts - 1) / kParts;
      const double peak = begin == end ? 0 : *std::max_element(begin, end);
      row.push_back(peak > 0 ? absl::StrFormat("%.1f", peak) : "-");
    }
    rows.push_back(row);
  }
  return Columns(rows, ~1U);
}

Rows ChaosRows(const Report& report) {
  const std::string outcome = scenario::EnumText(*Report::Outcome_descriptor(), report.outcome());
  Rows rows = {{"outcome", absl::StrFormat("%s after %.1f s", outcome, report.seconds())}};
  for (const Report::Violation& violation : report.violations()) {
    rows.push_back({"violation", Printable(violation.message())});
  }
  std::vector<std::string> faults;
  for (const Report::FaultCount& each : report.faults()) {
    faults.push_back(absl::StrCat(each.count(), " ", faults::KindName(each.kind())));
  }
  rows.push_back({"faults", faults.empty() ? "none" : absl::StrJoin(faults, ", ")});
  const Report::Audits& audits = report.audits();
  rows.push_back({"stores", absl::StrCat(Count(audits.snapshots(), "snapshot"), ", ",
                                         Count(audits.sums(), "exact sum"), ", ",
                                         Count(audits.gifts(), "gift"))});
  rows.push_back({"published", absl::StrCat(Count(audits.setpoints(), "setpoint"), ", ",
                                            Count(audits.claims(), "certified plan"))});
  rows.push_back({"recovery", RecoveryText(report.recovery())});
  if (!report.evidence().empty()) rows.push_back({"evidence", Printable(report.evidence())});
  return rows;
}

absl::StatusOr<Report> RunAndTidy(const ChaosFlags& flags, const problems::Input& input,
                                  const launch::Layout& layout, chaos::TrialOptions options,
                                  dashboard::History& history) {
  EK_ASSIGN_OR_RETURN(options.folder, MakeEvidenceFolder(flags.out));
  ProgressLine progress;
  bool started = false;
  options.on_event = [&](const std::string& text, double seconds) {
    started = true;
    if (!text.starts_with("status: ")) history.AddEvent(seconds, text);
    const std::string line = absl::StrFormat("%.2f s: %s", seconds, text);
    flags.verbose ? Warn(line) : progress.Show(line);
  };
  absl::StatusOr<Report> report = chaos::RunTrial(input, layout, options);
  progress.Clear();
  const bool failed = report.ok() ? report->outcome() == Report::OUTCOME_FAILED : started;
  if (!failed && flags.out.empty()) {
    std::error_code ignored;
    fs::remove_all(options.folder, ignored);
  } else if (report.ok()) {
    report->set_evidence(options.folder);
  } else if (failed) {
    Warn("the evidence is in " + options.folder.string());
  }
  return report;
}

absl::StatusOr<Exit> RunChaos(const ChaosFlags& flags) {
  EK_RETURN_IF_ERROR(CheckChaosFlags(flags));
  EK_RETURN_IF_ERROR(flags.page.Check({flags.scenario.path(), flags.plan}));
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.scenario.Read(problems::Reading::kCluster));
  if (const problems::TeamKind* kind = problems::TeamKindOf(input.scenario)) {
    return absl::InvalidArgumentError(
        absl::StrCat(flags.scenario.path(), ": `chaos` audits a ledger and setpoints, which a ",
                     kind->name, " lacks; `simulate` puts it through the same faults"));
  }
  EK_ASSIGN_OR_RETURN(launch::Layout layout, launch::MakeLayout(input, flags.processes));
  if (const auto note = launch::FixHorizon(layout)) Warn(*note);
  chaos::TrialOptions options{
      .backend = flags.compose ? chaos::Backend::kContainers : chaos::Backend::kProcesses,
      .image = flags.image.empty() ? launch::ComposeOptions().image : flags.image,
      .settle = flags.settle,
      .patience = flags.patience,
      .last_begin = flags.duration,
      .on_warning = Warn,
      .wait = WaitForInterrupt};
  EK_ASSIGN_OR_RETURN(options.plan, ChoosePlan(flags, input, layout, options.backend));
  CatchInterrupts();
  dashboard::History history;
  v1::ClusterStatus last;
  if (flags.page.wanted()) {
    options.on_status = [&](const v1::ClusterStatus& status, double seconds) {
      history.Note(last = status, seconds);
    };
  }
  EK_ASSIGN_OR_RETURN(const Report report,
                      RunAndTidy(flags, input, layout, std::move(options), history));
  absl::StatusOr<Exit> exit =
      report.outcome() == Report::OUTCOME_HELD ? Exit::kSuccess : Exit::kFailure;
  if (report.outcome() == Report::OUTCOME_STOPPED) exit = Exit::kStopped;
  const Rows rows = ChaosRows(report);
  const absl::Status printed = Print(flags.json ? formats::ToJson(report) + "\n"
                                                : Columns(rows) + "\n" + MemoryTable(report));
  if (!printed.ok()) exit = printed;
  if (!flags.page.wanted()) return exit;
  return flags.page.WriteAfter(exit, "chaos", flags.scenario.path(), dashboard::OverviewOf(last),
                               history, rows);
}

}  // namespace

Command ChaosCommand() {
  auto flags = std::make_shared<ChaosFlags>();
  Command command = {
      .name = "chaos",
      .summary = "Break a cluster of real processes or containers, and audit its promises",
      .examples = {"evenkeel chaos examples/quota.yaml --seed 7",
                   "evenkeel chaos examples/chargers.yaml --release-after 2 --duration 60",
                   "evenkeel chaos examples/quota.yaml --compose --kinds partition,loss --settle"},
      .run = [flags] { return RunChaos(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kCluster);
  flags->page.AddTo(command.flags);
  command.flags.insert(
      command.flags.end(),
      {{"--plan", "A file of faults (default: random ones, from --seed)", &flags->plan},
       {"--faults", "How many random faults (default 20)", &flags->faults},
       {"--duration", "Random faults for this many seconds instead", &flags->duration},
       {"--kinds", "Of the random faults, as kill,pause (default all; with --duration, kill)",
        &flags->kinds},
       {"--settle", "Wait for the optimum whenever no fault is under way", &flags->settle},
       {"--patience", "The seconds that a recovery may take", &flags->patience},
       {"--processes", "Spread the agents over this many (default one each, up to 16)",
        &flags->processes},
       {"--compose", "Use containers, which allows faults of the network. Needs root",
        &flags->compose},
       {"--image", "The containers' image (default evenkeel)", &flags->image},
       {"--out", "Keep the evidence in this new folder, whatever the outcome", &flags->out},
       Under(FlagGroup::kOutput, {"--json", "Print the report as JSON", &flags->json}),
       Under(FlagGroup::kOutput,
             {"--verbose", "Show each fault, and each change of the status", &flags->verbose})});
  return command;
}

}  // namespace evenkeel::cli
