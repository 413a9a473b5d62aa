#include "problems/projection/kind.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "problems/projection/projection.h"
#include "problems/projection/projection_input.h"
#include "problems/settings.h"
#include "problems/team/team_scenario.h"
#include "solver/base/status_macros.h"
#include "solver/design/rule.h"
#include "solver/devices/model.h"
#include "solver/projection/solve.h"

namespace evenkeel::problems {
namespace {

absl::StatusOr<Input> ReadProjection(const ReadContext& context, v1::Scenario scenario,
                                     std::vector<std::string> notes) {
  return ReadTeamScenario(context, std::move(scenario), std::move(notes), CompleteProjection);
}

std::vector<Fact> DescribeProjection(const Input& input) {
  const v1::Scenario& scenario = input.scenario;
  std::map<std::string, int> sets;
  for (const v1::Agent& agent : scenario.agents()) {
    if (const std::string kind = SetKind(agent); !kind.empty()) ++sets[kind];
  }
  const auto costs = std::ranges::count_if(scenario.agents(), &v1::Agent::has_cost);
  std::vector<std::string> terms;
  if (!scenario.point().empty()) terms.emplace_back("the squared distance from the point");
  if (costs > 0) terms.push_back("the costs of " + Count(costs, "agent"));
  return {{"agents", absl::StrCat(scenario.agents_size())},
          {"dimension", absl::StrCat(MakeMember(scenario.agents(0), scenario)->dimension())},
          {"sets", sets.empty() ? "none" : absl::StrJoin(sets, ", ", absl::PairFormatter(": "))},
          {"objective", absl::StrJoin(terms, " and ")},
          {"method", scenario.method()}};
}

absl::StatusOr<Solution> SolveProjectionInput(const Input& input, const SolveHooks& hooks) {
  const v1::Scenario& scenario = input.scenario;
  math::SolveOptions options{
      .seed = scenario.seed(), .threads = ThreadsOf(scenario), .on_progress = hooks.on_progress};
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  math::Graph graph;
  if (scenario.method() == "rcd") {
    EK_ASSIGN_OR_RETURN(graph, devices::MakeGraph(scenario.topology(), input.problem.names));
    options.method = math::Method::kRcd;
    options.graph = &graph;
    options.tau = scenario.tau();
    options.probabilities = math::design::Rule::Parse(scenario.probabilities()).value();
  }
  EK_ASSIGN_OR_RETURN(
      const math::projection::Answer answer,
      math::projection::Solve(MakeMembers(scenario), scenario.tolerance(), options));
  std::vector<std::string> sets(scenario.agents_size());
  std::ranges::transform(scenario.agents(), sets.begin(), SetKind);
  Solution solution = {ProjectionResult(answer, scenario, sets)};
  solution.result.set_problem(kProjectionKind.name);
  return solution;
}

const TeamKind& ProjectionTeam(const v1::Scenario& /*scenario*/) { return kProjectionTeam; }

}  // namespace

constinit const ProblemKind kProjectionKind = {
    .name = "projection",
    .fields = {.scenario = "point",
               .agent = "halfspace hyperplane ball box cost",
               .shared = "agents tau probabilities"},
    .answer = AnswerForm::kPoint,
    .read = ReadProjection,
    .describe = DescribeProjection,
    .solve = SolveProjectionInput,
    .team = ProjectionTeam,
};

}  // namespace evenkeel::problems
