#include "problems/fit/rows/rows.h"

#include "problems/fit/fit_parts.h"
#include "problems/fit/rows/rows_settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems::rows {
namespace {

absl::StatusOr<v1::Scenario> MakeRoster(const Input& input) {
  if (input.scenario.method() == "pscd") {
    return FieldError("method",
                      "pscd has one model in one process, so it is for solve alone; on a cluster "
                      "use pscd-star, pscd-broadcast or auto");
  }
  EK_ASSIGN_OR_RETURN(v1::Scenario roster, FitRoster(input));
  EK_ASSIGN_OR_RETURN(const TeamConfig config, TeamConfig::From(roster));
  EK_RETURN_IF_ERROR(CheckRowsGraph(roster, config.graph));
  return roster;
}

}  // namespace

const TeamKind kKind = {.name = "fit by rows",
                        .open = true,
                        .roster = MakeRoster,
                        .parts = FitParts,
                        .worker = MakeWorker,
                        .aggregator = MakeAggregator,
                        .audit = MakeAudit};

}  // namespace evenkeel::problems::rows
