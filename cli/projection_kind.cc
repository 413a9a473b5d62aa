#include "cli/projection_kind.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "problems/projection/projection_input.h"
#include "problems/settings.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/projection/solve.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveProjectionInput(const problems::Input& input, SolveWatch& watch) {
  const v1::Scenario& scenario = input.scenario;
  math::SolveOptions options{.seed = scenario.seed(),
                             .threads = problems::ThreadsOf(scenario),
                             .on_progress = watch.OnProgress()};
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
      math::projection::Solve(problems::MakeMembers(scenario), scenario.tolerance(), options));
  std::vector<std::string> sets(scenario.agents_size());
  std::ranges::transform(scenario.agents(), sets.begin(), problems::SetKind);
  return problems::ProjectionResult(answer, scenario, sets);
}

Rows DescribeProjection(const problems::Input& input) {
  const v1::Scenario& scenario = input.scenario;
  std::map<std::string, int> sets;
  for (const v1::Agent& agent : scenario.agents()) {
    if (const std::string kind = problems::SetKind(agent); !kind.empty()) ++sets[kind];
  }
  const auto costs = std::ranges::count_if(scenario.agents(), &v1::Agent::has_cost);
  std::vector<std::string> terms;
  if (!scenario.point().empty()) terms.emplace_back("the squared distance from the point");
  if (costs > 0) terms.push_back("the costs of " + Count(costs, "agent"));
  return {
      {"agents", absl::StrCat(scenario.agents_size())},
      {"dimension", absl::StrCat(problems::MakeMember(scenario.agents(0), scenario)->dimension())},
      {"sets", sets.empty() ? "none" : absl::StrJoin(sets, ", ", absl::PairFormatter(": "))},
      {"objective", absl::StrJoin(terms, " and ")}};
}

std::string PointTable(const v1::Result& result) {
  Rows misses;
  for (const v1::Miss& miss : result.misses()) {
    misses.push_back({miss.agent(), miss.field(), Amount(miss.amount())});
  }
  Rows rows;
  for (int k = 0; k < result.point_size(); ++k) {
    rows.push_back({absl::StrCat(k + 1), Amount(result.point(k))});
  }
  return Section({"agent", "misses its", "by"}, std::move(misses)) +
         Section({"coordinate", "value"}, std::move(rows));
}

absl::Status WritePointCsv(const v1::Result& result, const formats::Sink& sink) {
  std::string text = "coordinate,value\n";
  for (int k = 0; k < result.point_size(); ++k) {
    absl::StrAppend(&text, k + 1, ",", NumberText(result.point(k)), "\n");
  }
  return sink(text);
}

}  // namespace evenkeel::cli
