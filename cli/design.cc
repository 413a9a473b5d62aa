// `evenkeel design`: reports the probabilities with which groups of agents trade under rcd; see
// solver/design.

#include <algorithm>
#include <array>
#include <memory>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/design_printer.h"
#include "cli/scenario_flags.h"
#include "cli/stopwatch.h"
#include "solver/allocation/constants.h"
#include "solver/allocation/promises.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/design/assessment.h"
#include "solver/devices/model.h"

namespace evenkeel::cli {
namespace {

struct DesignFlags {
  ScenarioFlags scenario;
  DesignPrinter printer;
};

void AddFigures(const math::design::Assessment& found, v1::Design& report) {
  if (found.value) report.set_value(*found.value);
  if (found.bound) report.set_bound(*found.bound);
  if (found.gap) report.set_gap(*found.gap);
  if (found.lambda2) report.set_lambda2(*found.lambda2);
  if (found.gain) report.set_gain(*found.gain);
  report.set_estimated(found.estimated);
  if (found.sampled) {
    report.add_notes("the groups are too many to list, so the design chose among a sample of them");
  } else if (found.groups.size() == 0) {
    report.add_notes(absl::StrCat("the groups are too many to list",
                                  found.value ? "" : " or to judge",
                                  "; each is grown from a first agent"));
  }
}

void AddGroups(const math::design::Assessment& found, std::span<const std::string> names,
               v1::Design& report) {
  const bool listed = found.groups.size() > 0;
  for (size_t index = 0; index < found.probability.size(); ++index) {
    v1::Design::Group& group = listed ? *report.add_groups() : *report.add_starts();
    group.set_probability(found.probability[index]);
    if (listed) {
      for (const int node : found.groups[index]) group.add_agents(names[node]);
    } else {
      group.add_agents(names[index]);
    }
  }
}

// Says which of the constants that the rule reads are not the agents' own.
void NoteFloors(std::span<const math::design::Constants> agents, const math::design::Rule& rule,
                v1::Design& report) {
  const std::vector<math::design::Constants> floored = math::design::Floored(agents);
  const auto note = [&](double math::design::Constants::*constant, const char* name) {
    int64_t count = 0;
    double floor = 0;
    for (size_t i = 0; i < agents.size(); ++i) {
      if (agents[i].*constant > 0) continue;
      ++count;
      floor = std::max(floor, floored[i].*constant);
    }
    if (count == 0) return;
    report.add_notes(
        absl::StrCat(name, " is 0 for ", Count(count, "agent"), ", and counts as ", Amount(floor)));
  };
  note(&math::design::Constants::lipschitz, "the curvature L");
  if (rule.kind == math::design::Rule::Kind::kStrong)
    note(&math::design::Constants::convexity, "sigma");
  if (rule.kind == math::design::Rule::Kind::kRadius)
    note(&math::design::Constants::radius, "the range R");
}

absl::Status AddPromises(const math::Problem& problem, const math::Graph& graph,
                         const math::design::Rule& rule, const math::design::Assessment& found,
                         v1::Design& report) {
  if (!problem.independent) {
    report.add_notes("some device ties its periods together, which the theorems do not cover");
    return absl::OkStatus();
  }
  EK_ASSIGN_OR_RETURN(const math::Promises promised,
                      math::PromisesFor(problem, graph, rule, found));
  for (const auto& [theorem, steps] : promised.promises) {
    v1::Design::Promise& promise = *report.add_promises();
    promise.set_theorem(theorem);
    promise.set_steps(steps);
    promise.set_conditional(promised.conditional);
  }
  if (promised.promises.empty() && found.lambda2) {
    report.add_notes("no theorem applies: each agent needs a strongly convex cost or two limits");
  } else if (promised.conditional) {
    report.add_notes(
        "the theorems assume curved costs without limits, kinks or a cap; here "
        "trades may take longer, or stall");
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Design> MakeDesign(const problems::Input& input,
                                      const math::design::Options& options) {
  const math::Problem& problem = input.problem;
  EK_ASSIGN_OR_RETURN(const math::Graph graph,
                      devices::MakeGraph(input.scenario.topology(), problem.names));
  EK_ASSIGN_OR_RETURN(const math::design::Rule rule,
                      math::design::Rule::Parse(input.scenario.probabilities()));
  const std::vector<math::design::Constants> agents = math::ConstantsOf(problem.devices);
  EK_ASSIGN_OR_RETURN(const math::design::Assessment found,
                      math::design::Assess(graph, input.scenario.tau(), rule, agents, options));
  v1::Design report;
  report.set_probabilities(input.scenario.probabilities());
  report.set_tau(input.scenario.tau());
  AddFigures(found, report);
  AddGroups(found, problem.names, report);
  NoteFloors(agents, rule, report);
  EK_RETURN_IF_ERROR(AddPromises(problem, graph, rule, found, report));
  for (const std::string& note : input.notes) report.add_notes(note);
  return report;
}

absl::StatusOr<Exit> RunDesign(const DesignFlags& flags) {
  EK_RETURN_IF_ERROR(flags.printer.CheckOutput(flags.scenario.path()));
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.scenario.ReadPlainly(problems::Reading::kProblem));
  if (input.scenario.problem() != "allocation") {
    return ErrorAt(flags.scenario.path(), 0, "`design` takes only `problem: allocation`");
  }
  SolveWatch watch(input.scenario);
  bool stopped = false;
  const auto keep_going = [&] {
    stopped = !watch.Continue("designing");
    return !stopped;
  };
  const math::design::Options options = {.names = input.problem.names, .keep_going = keep_going};
  absl::StatusOr<v1::Design> report = MakeDesign(input, options);
  watch.Clear();
  if (!report.ok()) return Within(flags.scenario.path(), report.status());
  report->set_seconds(watch.seconds());
  if (stopped) {
    report->add_notes(absl::StrCat(math::ReasonText(SolveWatch::Stopped()),
                                   "; these are the best probabilities so far"));
  } else if (report->gap() > options.gap) {
    report->add_notes("the search used up its work before it closed the gap");
  }
  EK_RETURN_IF_ERROR(flags.printer.Print(*report));
  return stopped ? Exit::kStopped : Exit::kSuccess;
}

}  // namespace

Command DesignCommand() {
  auto flags = std::make_shared<DesignFlags>();
  Command command = {
      .name = "design",
      .summary = "Compute how likely each group of agents is to trade under rcd",
      .examples = {"evenkeel design examples/smooth.yaml --probabilities spectral",
                   "evenkeel design examples/smooth.yaml --probabilities strong --tau 3 --json"},
      .run = [flags] { return RunDesign(*flags); }};
  flags->scenario.AddTo(command.flags, ScenarioFlags::For::kOneProcess);
  // A design is for rcd, whatever method the scenario names.
  *std::get<std::string*>(std::ranges::find(command.flags, "--method", &Flag::name)->value) = "rcd";
  constexpr auto kTaken =
      std::to_array<std::string_view>({"INPUT", "--total", "--sense", "--topology", "--tau",
                                       "--probabilities", "--tolerance", "--time-limit"});
  std::erase_if(command.flags,
                [&](const Flag& flag) { return std::ranges::count(kTaken, flag.name) == 0; });
  flags->printer.AddTo(command.flags);
  return command;
}

}  // namespace evenkeel::cli
