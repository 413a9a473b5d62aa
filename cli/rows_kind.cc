#include "cli/rows_kind.h"

#include "formats/fit_input.h"
#include "formats/rows_settings.h"
#include "formats/settings.h"
#include "problems/fit/rows/traffic.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"
#include "solver/fit/rows/solve.h"

namespace evenkeel {

absl::StatusOr<v1::Result> SolveRowsInput(const Input& input, SolveWatch& watch) {
  const v1::Scenario& scenario = input.scenario;
  const FitInput& fit = *input.fit;
  const std::vector<std::string>& names = input.problem.names;
  EK_ASSIGN_OR_RETURN(const Graph graph, MakeGraph(scenario.topology(), names));
  EK_RETURN_IF_ERROR(CheckRowsGraph(scenario, graph));
  const consensus::Shards shards(
      fit.dataset,
      fit.row_counts.empty() ? consensus::EvenRowCounts(fit.dataset.row_count(), graph.size())
                             : fit.row_counts,
      MakeRowsSettings(scenario, graph.size()));
  team::rows::Traffic traffic(shards[0].size(), names[names.size() / 2]);
  const consensus::Verdict verdict = consensus::SolveByRows(
      shards, graph, traffic, {.threads = ThreadsOf(scenario), .on_progress = watch.OnProgress()});
  v1::Result result = RowsResult(verdict, fit.schema, scenario.intercept());
  result.mutable_counts()->set_messages(traffic.messages());
  result.mutable_counts()->set_bytes(traffic.bytes());
  if (scenario.has_bandwidth()) result.add_notes("bandwidth applies to a cluster, not to solve.");
  return result;
}

}  // namespace evenkeel
