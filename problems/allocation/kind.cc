#include "problems/allocation/kind.h"

#include <cmath>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "problems/allocation/input_builder.h"
#include "problems/outcome.h"
#include "problems/settings.h"
#include "solver/allocation/solve.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/design/rule.h"
#include "solver/devices/model.h"
#include "solver/scenario/enum_text.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::problems {
namespace {

absl::StatusOr<Input> ReadAllocation(const ReadContext& context, v1::Scenario scenario,
                                     std::vector<std::string> notes) {
  EK_CHECK(context.root != nullptr);
  EK_RETURN_IF_ERROR(CheckFieldsApply(context, scenario));
  google::protobuf::RepeatedPtrField<v1::Agent> agents;
  agents.Swap(scenario.mutable_agents());
  if (agents.size() > 1) EK_RETURN_IF_ERROR(context.CheckHasEdges());
  InputBuilder builder(context, std::move(notes));
  EK_RETURN_IF_ERROR(builder.Begin(std::move(scenario)));
  builder.Reserve(agents.size());
  for (int i = 0; i < agents.size(); ++i) {
    // A document that is one bare agent has no list of agents.
    const std::unique_ptr<SourceNode> entry = context.root->Item("agents", i);
    const SourceNode& source = entry != nullptr ? *entry : *context.root;
    const auto line_of = [&](std::string_view field) { return source.LineOf(field); };
    EK_RETURN_IF_ERROR(builder.ReadSeries(agents[i], source));
    EK_RETURN_IF_ERROR(builder.Add(agents[i], source.line(), line_of));
  }
  return builder.Finish();
}

std::vector<std::string> UnusedRcdSettings(const v1::Scenario& scenario) {
  std::vector<std::string> notes;
  if (scenario.method() == "rcd") return notes;
  for (const auto& [field, given] : {std::pair{"tau", scenario.tau() != 2},
                                     {"probabilities", scenario.probabilities() != "uniform"},
                                     {"sampling", scenario.sampling() == v1::SAMPLING_ORACLE}}) {
    if (!given) continue;
    notes.push_back(absl::StrCat("The method ", scenario.method(), " does not use ", field,
                                 ", which is for rcd."));
  }
  return notes;
}

// Adds what the devices together can use of the pool, and whether that meets the total.
void DescribeReach(const math::Problem& problem, std::vector<Fact>& facts) {
  std::vector<double> least(problem.market.periods);
  std::vector<double> most(problem.market.periods);
  bool reachable = true;
  for (int period = 0; period < problem.market.periods; ++period) {
    for (const math::Device& device : problem.devices) {
      const math::Interval limits = math::PoolLimits(device, period);
      least[period] += limits.low;
      most[period] += limits.high;
    }
    const double total = problem.total[period];
    const double rounding = 1e-12 * std::abs(total);
    reachable = reachable && total >= least[period] - rounding &&
                (total <= most[period] + rounding || problem.market.sense == math::Sense::kAtMost);
  }
  facts.push_back({"least", Amounts(least)});
  facts.push_back({"most", Amounts(most)});
  if (!reachable) {
    facts.push_back(
        {"note", "The agents' limits cannot meet the total: there will be a shortfall."});
  }
}

std::vector<Fact> DescribeAllocation(const Input& input) {
  const v1::Scenario& scenario = input.scenario;
  const v1::Topology& topology = scenario.topology();
  std::vector<Fact> facts = {
      {"agents", absl::StrCat(input.problem.names.size())},
      {"periods", absl::StrCat(scenario.periods(), " of ", Amount(scenario.period_hours()), " h")},
      {"topology",
       topology.edges().empty() ? topology.shape() : Count(topology.edges_size(), "edge")},
      {"method", scenario.method()},
      {"sense", scenario::EnumText(*v1::Sense_descriptor(), scenario.sense())},
      {"total", Amounts(input.problem.total)}};
  if (const absl::StatusOr<scenario::Horizon> horizon = scenario::MakeHorizon(scenario);
      horizon.ok() && horizon->start) {
    facts.push_back({"horizon", horizon->Text(*horizon->start) + " to " +
                                    horizon->Text(horizon->Begin(horizon->periods))});
  }
  DescribeReach(input.problem, facts);
  return facts;
}

math::SolveOptions AllocationOptions(const v1::Scenario& scenario) {
  math::SolveOptions options;
  options.method = math::MethodNamed(scenario.method()).value();
  options.tau = scenario.tau();
  options.probabilities = math::design::Rule::Parse(scenario.probabilities()).value();
  options.seed = scenario.seed();
  options.threads = ThreadsOf(scenario);
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  return options;
}

// Everything but the plan. `problem` stays empty, which in a result means an allocation.
v1::Result AllocationResult(const Input& input, const math::Solution& solution) {
  v1::Result result;
  SetStatus(solution, result);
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
  return result;
}

absl::StatusOr<Solution> SolveAllocation(const Input& input, const SolveHooks& hooks) {
  math::SolveOptions options = AllocationOptions(input.scenario);
  math::Graph graph;
  if (options.method == math::Method::kRcd || options.method == math::Method::kCenterFree) {
    EK_ASSIGN_OR_RETURN(graph, devices::MakeGraph(input.scenario.topology(), input.problem.names));
    options.graph = &graph;
  }
  options.detailed_progress = hooks.detailed_progress;
  options.on_progress = hooks.on_progress;
  if (hooks.on_set_up) hooks.on_set_up();
  absl::StatusOr<math::Solution> solution = math::Solve(input.problem, options);
  if (!solution.ok()) return Within(input.name, solution.status());
  return Solution{.result = AllocationResult(input, *solution), .plan = std::move(solution->x)};
}

}  // namespace

constinit const ProblemKind kAllocationKind = {
    .name = "allocation",
    .fields = {.all_unclaimed = true},
    .answer = AnswerForm::kPlan,
    .read = ReadAllocation,
    .unused_settings = UnusedRcdSettings,
    .describe = DescribeAllocation,
    .solve = SolveAllocation,
};

}  // namespace evenkeel::problems
