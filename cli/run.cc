// `evenkeel run`: starts a cluster of processes on this machine, waits for its result and prints
// it.

#include <algorithm>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "cli/address_flags.h"
#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/outputs.h"
#include "cli/scenario_flags.h"
#include "cli/stopwatch.h"
#include "cli/trace.h"
#include "deploy/launch/supervisor.h"
#include "problems/kinds.h"
#include "problems/outcome.h"
#include "problems/read_input.h"
#include "runtime/net/log.h"
#include "runtime/net/system.h"

namespace evenkeel::cli {
namespace {

struct RunFlags {
  ScenarioFlags scenario;
  Outputs outputs;
  std::optional<int64_t> processes;
  bool serve = false;
  bool verbose = false;
  std::string state;
  AddressFlag listen = AddressFlag::AnyLoopbackPort("--listen");
  AddressFlag http = {"--http", {}};
};

// Standard error, which the progress line shares with the threads that pass on the nodes' logs.
class Display {
 public:
  explicit Display(bool verbose) : verbose_(verbose) {}

  void Show(const v1::Result& result) {
    math::Progress progress = {.steps = result.counts().steps(),
                               .sweeps = result.counts().sweeps()};
    if (result.has_objective()) progress.objective = result.objective();
    if (result.has_gap()) progress.gap = result.gap();
    const std::lock_guard lock(mutex_);
    line_.Show(progress);
  }

  // An empty text only clears the progress line.
  void Say(const std::string& text) {
    const std::lock_guard lock(mutex_);
    line_.Clear();
    if (!text.empty()) Warn(text);
  }

  void PassOn(const std::string& node, const std::string& line) {
    if (node.empty()) return Say(line);
    const std::string after_time = line.substr(line.find(' ') + 1);
    if (verbose_ || after_time.starts_with(net::LevelName(runtime::Level::kError))) {
      Say(absl::StrCat(node, ": ", verbose_ ? line : after_time));
    }
  }

 private:
  const bool verbose_;
  // Guards `line_`, and keeps the threads' writes to standard error apart.
  std::mutex mutex_;
  ProgressLine line_;
};

absl::Status CheckLoopback(const std::string& flag, const net::Address& address) {
  EK_ASSIGN_OR_RETURN(const bool loopback, net::IsLoopback(address));
  if (loopback) return absl::OkStatus();
  return absl::InvalidArgumentError(
      flag + ": `run` stays on loopback; for other machines use `coordinator` and `agent`");
}

absl::StatusOr<std::unique_ptr<launch::LocalCluster>> Prepare(const RunFlags& flags,
                                                              const problems::Input& input,
                                                              Display& display) {
  if (flags.processes &&
      (*flags.processes < 1 || *flags.processes > std::numeric_limits<int>::max())) {
    return absl::InvalidArgumentError(
        absl::StrCat("--processes is ", *flags.processes, "; it must be a positive count"));
  }
  launch::LocalClusterOptions options = {.state = flags.state,
                                         .on_log = std::bind_front(&Display::PassOn, &display)};
  if (flags.http.given() && !flags.serve) return absl::InvalidArgumentError("--http needs --serve");
  EK_ASSIGN_OR_RETURN(options.listen, flags.listen.Read());
  EK_ASSIGN_OR_RETURN(options.http, flags.http.ReadIfGiven());
  EK_RETURN_IF_ERROR(CheckLoopback("--listen", options.listen));
  if (options.http) EK_RETURN_IF_ERROR(CheckLoopback("--http", *options.http));
  EK_ASSIGN_OR_RETURN(launch::Layout layout,
                      launch::MakeLayout(input, static_cast<int>(flags.processes.value_or(0))));
  if (!flags.serve) {
    if (const auto note = launch::FixHorizon(layout))
      display.Say(*note + ". Add --serve to keep it up");
  }
  return launch::LocalCluster::Make(layout, std::move(options));
}

absl::StatusOr<v1::Result> AwaitResult(launch::Supervisor& supervisor, const v1::Scenario& scenario,
                                       runtime::Time start,
                                       const std::function<void(double)>& on_status,
                                       Display& display) {
  const double limit = scenario.has_time_limit() ? scenario.time_limit() : math::kInfinity;
  const v1::ClusterStatus& status = supervisor.status();
  do {
    EK_RETURN_IF_ERROR(supervisor.Poll());
    on_status(runtime::ToSeconds(net::Uptime() - start));
    if (status.result().status() != v1::STATUS_WORKING) return status.result();
    display.Show(status.result());
  } while (runtime::ToSeconds(net::Uptime() - start) < limit &&
           !WaitForInterrupt(supervisor.interval()));

  if (const absl::Status halted = supervisor.Halt(); !halted.ok()) {
    display.Say(absl::StrCat("the plan is as last reported: ", halted.message()));
  }
  v1::Result result = status.result();
  if (result.status() == v1::STATUS_WORKING) {
    problems::SetStatus(SolveWatch::Stopped(), result);
  }
  return result;
}

// Puts the plans in the input's order, without the relays.
void SortPlans(v1::Result& result, const problems::Input& input) {
  std::map<std::string, v1::AgentPlan> plans;
  for (v1::AgentPlan& plan : *result.mutable_agents()) plans[plan.name()].Swap(&plan);
  result.clear_agents();
  for (size_t agent = 0; agent < input.problem.names.size(); ++agent) {
    const std::string& name = input.problem.names[agent];
    const auto found = plans.extract(name);
    if (std::ranges::binary_search(input.relays, agent)) continue;
    v1::AgentPlan& plan = *result.add_agents();
    if (found) plan = std::move(found.mapped());
    plan.set_name(name);
  }
  // What is left are agents that joined from outside.
  for (auto& [name, plan] : plans) *result.add_agents() = std::move(plan);
}

// The coordinator knows neither the input's order nor its notes.
void Complete(v1::Result& result, const problems::Input& input, runtime::Time start) {
  if (problems::KindOf(input.scenario).answer == problems::AnswerForm::kPlan)
    SortPlans(result, input);
  for (const std::string& note : input.notes) result.add_notes(note);
  result.set_method(input.scenario.method());
  result.set_seconds(runtime::ToSeconds(net::Uptime() - start));
}

absl::Status KeepServing(launch::Supervisor& supervisor, Display& display) {
  if (Interrupted()) return absl::OkStatus();
  // A time limit may have paused the cluster.
  supervisor.Resume().IgnoreError();
  display.Say("the cluster stays up until Ctrl-C");
  while (!WaitForInterrupt(absl::Milliseconds(200))) EK_RETURN_IF_ERROR(supervisor.Revive());
  return absl::OkStatus();
}

absl::StatusOr<Exit> Run(const RunFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.outputs.ReadInput(flags.scenario, problems::Reading::kCluster));
  CatchInterrupts();
  Display display(flags.verbose);
  EK_ASSIGN_OR_RETURN(const std::unique_ptr<launch::LocalCluster> cluster,
                      Prepare(flags, input, display));
  const runtime::Time start = net::Uptime();
  EK_RETURN_IF_ERROR(cluster->StartAll());
  if (flags.serve) {
    display.Say(absl::StrCat("the coordinator is ", net::kListeningOn,
                             cluster->coordinator().address.ToString()));
  }
  if (cluster->http()) display.Say(net::kServingHttpOn + cluster->http()->ToString());

  launch::Supervisor supervisor(*cluster, std::bind_front(&Display::Say, &display));
  Trace trace(flags.outputs.trace);
  const ReportFlag& report = flags.outputs.report;
  dashboard::History history;
  const auto on_status = [&](double seconds) {
    trace.Add(supervisor.status().result(), seconds);
    if (report.wanted()) history.Note(supervisor.status(), seconds);
  };
  EK_ASSIGN_OR_RETURN(v1::Result result,
                      AwaitResult(supervisor, input.scenario, start, on_status, display));
  Complete(result, input, start);
  display.Say("");
  absl::StatusOr<Exit> exit = trace.WriteAfter(flags.outputs.printer.Print(result), result);
  if (report.wanted()) {
    v1::ClusterStatus status = supervisor.status();
    *status.mutable_result() = result;
    exit = report.WriteAfter(exit, "run", flags.scenario.path(), dashboard::OverviewOf(status),
                             history);
  }
  EK_RETURN_IF_ERROR(exit.status());
  if (flags.serve) EK_RETURN_IF_ERROR(KeepServing(supervisor, display));
  // Stores that are thrown away need no clean end.
  if (!flags.state.empty()) cluster->Stop();
  return exit;
}

}  // namespace

Command RunCommand() {
  auto flags = std::make_shared<RunFlags>();
  Command command = {
      .name = "run",
      .summary = "Find the cheapest plan on a cluster of processes on this machine",
      .examples =
          {"evenkeel run examples/dispatch.yaml",
           "evenkeel run examples/dispatch.yaml --topology ring --processes 4 --json",
           "evenkeel run examples/chargers.yaml --serve --listen 127.0.0.1:7400 --state state",
           "evenkeel run examples/microgrid.yaml --serve --speed 1440 --http 127.0.0.1:7480"},
      .run = [flags] { return Run(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kLiveCluster);
  flags->outputs.AddTo(command.flags);
  command.flags.insert(
      command.flags.end(),
      {{"--processes", "Spread the agents over this many (default one each, up to 16)",
        &flags->processes},
       {"--serve", "Keep the cluster up until Ctrl-C, and roll its horizon", &flags->serve},
       flags->listen.WithHelp("HOST:PORT of the coordinator (default loopback, any free port)"),
       flags->http.WithHelp(kHttpHelp),
       {"--state", "Keep the stores in this folder, and resume from it", &flags->state},
       Under(FlagGroup::kOutput,
             {"--verbose", "Show all that the processes log, not just their errors",
              &flags->verbose})});
  return command;
}

}  // namespace evenkeel::cli
