#include "cli/rows_kind.h"

#include "problems/fit/fit_input.h"
#include "problems/fit/rows/rows_settings.h"
#include "problems/fit/rows/traffic.h"
#include "problems/settings.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/fit/rows/solve.h"

namespace evenkeel::cli {

absl::StatusOr<v1::Result> SolveRowsInput(const problems::Input& input, SolveWatch& watch) {
  const v1::Scenario& scenario = input.scenario;
  const problems::FitInput& fit = *input.fit;
  const std::vector<std::string>& names = input.problem.names;
  EK_ASSIGN_OR_RETURN(const math::Graph graph, devices::MakeGraph(scenario.topology(), names));
  EK_RETURN_IF_ERROR(problems::CheckRowsGraph(scenario, graph));
  const math::rows::Shards shards(
      fit.dataset,
      fit.row_counts.empty() ? math::rows::EvenRowCounts(fit.dataset.row_count(), graph.size())
                             : fit.row_counts,
      problems::MakeRowsSettings(scenario, graph.size()));
  problems::rows::Traffic traffic(shards[0].size(), names[names.size() / 2]);
  const math::rows::Verdict verdict = math::rows::SolveByRows(
      shards, graph, traffic,
      {.threads = problems::ThreadsOf(scenario), .on_progress = watch.OnProgress()});
  v1::Result result = problems::RowsResult(verdict, fit.schema, scenario.intercept());
  result.mutable_counts()->set_messages(traffic.messages());
  result.mutable_counts()->set_bytes(traffic.bytes());
  if (scenario.has_bandwidth()) result.add_notes("bandwidth applies to a cluster, not to solve.");
  return result;
}

}  // namespace evenkeel::cli
