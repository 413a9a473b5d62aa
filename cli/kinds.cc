#include "cli/kinds.h"

#include <array>

#include "cli/fit_kind.h"
#include "cli/network_kind.h"
#include "cli/projection_kind.h"
#include "cli/rows_kind.h"
#include "problems/fit/rows/rows_settings.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

constexpr auto kKindCommands = std::to_array<KindCommands>({
    {"fit", problems::IsFitByRows, SolveRowsInput, DescribeFit},
    {"fit", nullptr, SolveFitInput, DescribeFit, WeightTable, WriteWeightsCsv},
    {"network", nullptr, SolveNetworkInput, DescribeNetwork, NetworkTable, WriteRatesCsv},
    {"projection", nullptr, SolveProjectionInput, DescribeProjection, PointTable, WritePointCsv},
});

}  // namespace

const KindCommands* CommandsFor(const v1::Scenario& scenario) {
  for (const KindCommands& kind : kKindCommands) {
    if (scenario.problem() != kind.problem) continue;
    if (kind.serves == nullptr || kind.serves(scenario)) return &kind;
  }
  return nullptr;
}

const KindCommands* PrinterFor(const v1::Result& result) {
  for (const KindCommands& kind : kKindCommands) {
    if (result.problem() == kind.problem && kind.table != nullptr) return &kind;
  }
  return nullptr;
}

absl::StatusOr<v1::Result> SolveOtherKind(const problems::Input& input, Trace& trace) {
  SolveWatch watch(input.scenario, &trace);
  EK_ASSIGN_OR_RETURN(v1::Result result, CommandsFor(input.scenario)->solve(input, watch));
  result.set_seconds(watch.seconds());
  result.set_problem(input.scenario.problem());
  result.set_method(input.scenario.method());
  if (result.status() == v1::STATUS_STOPPED && result.reason().empty()) {
    result.set_reason(SolveWatch::Reason());
  }
  // JSON shows a count of zero only if it is set.
  v1::Counts& counts = *result.mutable_counts();
  counts.set_steps(counts.steps());
  counts.set_sweeps(counts.sweeps());
  counts.set_messages(counts.messages());
  counts.set_bytes(counts.bytes());
  for (const std::string& note : input.notes) result.add_notes(note);
  return result;
}

}  // namespace evenkeel::cli
