#include "solver/allocation/solve.h"

#include <cmath>
#include <memory>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/kinds.h"
#include "cli/outputs.h"
#include "cli/scenario_flags.h"
#include "cli/trace.h"
#include "problems/input_kinds.h"
#include "problems/outcome.h"
#include "problems/read_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::cli {
namespace {

struct SolveFlags {
  ScenarioFlags scenario;
  Outputs outputs;
};

math::SolveOptions MakeOptions(const v1::Scenario& scenario) {
  math::SolveOptions options;
  options.method = math::MethodNamed(scenario.method()).value();
  options.tau = scenario.tau();
  options.probabilities = math::design::Rule::Parse(scenario.probabilities()).value();
  options.seed = scenario.seed();
  options.threads = problems::ThreadsOf(scenario);
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  return options;
}

v1::Result Summarise(const problems::Input& input, const math::Solution& solution, double seconds) {
  v1::Result result;
  problems::SetStatus(solution, result);
  if (solution.outcome == math::Outcome::kStopped && result.reason().empty()) {
    result.set_reason(SolveWatch::Reason());
  }
  result.set_method(input.scenario.method());
  result.set_objective(solution.objective);
  if (solution.bound && std::isfinite(*solution.bound)) {
    result.set_bound(*solution.bound);
    result.set_gap(math::RelativeGap(solution.objective, *solution.bound));
  }
  result.mutable_price()->Add(solution.price.begin(), solution.price.end());
  result.mutable_shortfall()->Add(solution.shortfall.begin(), solution.shortfall.end());
  for (const auto& [agent, goal] : solution.misses) {
    v1::Miss& miss = *result.add_misses();
    miss.set_agent(input.problem.names[agent]);
    miss.set_field(goal.field);
    miss.set_period(goal.period);
    miss.set_amount(goal.amount);
  }
  result.mutable_counts()->set_steps(solution.steps);
  result.mutable_counts()->set_sweeps(solution.sweeps);
  result.mutable_counts()->set_messages(0);
  result.mutable_counts()->set_bytes(0);
  result.set_seconds(seconds);
  for (const std::string& note : input.notes) result.add_notes(note);
  return result;
}

absl::StatusOr<Exit> RunSolve(const SolveFlags& flags) {
  EK_ASSIGN_OR_RETURN(const problems::Input input,
                      flags.outputs.ReadInput(flags.scenario, problems::Reading::kProblem));
  Trace trace(flags.outputs.trace, flags.outputs.report.wanted());
  if (!problems::IsAllocation(input.scenario)) {
    EK_ASSIGN_OR_RETURN(const v1::Result result, SolveOtherKind(input, trace));
    return flags.outputs.Write(flags.scenario.path(), input, trace, result,
                               formats::Plan::Of(result));
  }
  const math::Problem& problem = input.problem;
  math::SolveOptions options = MakeOptions(input.scenario);
  math::Graph graph;
  if (options.method == math::Method::kRcd || options.method == math::Method::kCenterFree) {
    EK_ASSIGN_OR_RETURN(graph, devices::MakeGraph(input.scenario.topology(), problem.names));
    options.graph = &graph;
  }

  SolveWatch watch(input.scenario, &trace);
  options.detailed_progress = trace.wanted();
  options.on_progress = watch.OnProgress();
  const absl::StatusOr<math::Solution> solution = math::Solve(problem, options);
  watch.Clear();
  if (!solution.ok()) return Within(flags.scenario.path(), solution.status());

  const size_t periods = problem.market.periods;
  const auto row = [&](size_t i) {
    return formats::Plan::Row{problem.names[i],
                              std::span(solution->x).subspan(i * periods, periods)};
  };
  const v1::Result result = Summarise(input, *solution, watch.seconds());
  const formats::Plan plan = formats::Plan{problem.names.size(), row}.Without(input.relays);
  return flags.outputs.Write(flags.scenario.path(), input, trace, result, plan);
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

}  // namespace evenkeel::cli
