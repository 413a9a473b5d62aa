#include "problems/fit/rows/rows_settings.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "problems/fit/fit_input.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

// The least bandwidth, in bytes for each heartbeat. An agent's reports to the coordinator take up
// to half of it.
constexpr double kLeastBytesInAHeartbeat = 250;

math::rows::Method RowsMethod(const v1::Scenario& scenario) {
  const auto& names = math::rows::kMethodNames;
  return static_cast<math::rows::Method>(std::ranges::find(names, scenario.method()) -
                                         names.begin());
}

struct RowsField {
  const char* name;
  bool set;
  bool taken;
  const char* takers;
};

// Refuses the fields that only other methods take.
absl::Status CheckMethodTakes(const v1::Scenario& s) {
  using math::rows::Method;
  const Method method = RowsMethod(s);
  const bool tuned = method == Method::kAuto;
  for (const RowsField& field : std::initializer_list<RowsField>{
           {"coordinates", s.has_coordinates(), tuned, "auto"},
           {"l1", s.l1() > 0, tuned, "auto"},
           {"lower", s.has_lower() && std::isfinite(s.lower()), tuned, "auto"},
           {"upper", s.has_upper() && std::isfinite(s.upper()), tuned, "auto"},
           {"batch", s.has_batch(), !tuned, "the published methods"},
           {"refresh", s.has_refresh(), method == Method::kPscd, "pscd"},
           {"staleness", s.has_staleness(), method == Method::kPscdStar, "pscd-star"}}) {
    if (!field.set || field.taken) continue;
    return FieldError(field.name, absl::StrCat("is for ", field.takers, ", not for ", s.method()));
  }
  if (!math::rows::GoesInRounds(method) || s.l2() > 0) return absl::OkStatus();
  return FieldError("l2", absl::StrCat("must be above 0 for ", s.method(),
                                       ", whose step is 1 / (l2 * t); auto needs none"));
}

absl::Status RefuseRowsFields(const v1::Scenario& s) {
  for (const auto& [name, set] : {std::pair("coordinates", s.has_coordinates()),
                                  {"bandwidth", s.has_bandwidth()},
                                  {"batch", s.has_batch()},
                                  {"refresh", s.has_refresh()},
                                  {"staleness", s.has_staleness()}}) {
    if (set) return FieldError(name, "needs split: rows");
  }
  if (s.method() == "auto" || std::ranges::count(math::rows::kMethodNames, s.method()) == 0) {
    return absl::OkStatus();
  }
  return FieldError("method", s.method() + " needs split: rows");
}

}  // namespace

absl::Status CheckRowsSettings(const v1::Scenario& scenario) {
  const v1::Scenario& s = scenario;
  if (s.split() != v1::SPLIT_ROWS) return RefuseRowsFields(s);
  if (s.method() == "prcd" || s.method() == "pcdm") {
    return FieldError("method", s.method() + " needs split: features");
  }
  EK_RETURN_IF_ERROR(CheckChoice(
      "method", s.method(), {math::rows::kMethodNames.begin(), math::rows::kMethodNames.end()}));
  if (s.has_tau()) return FieldError("tau", "needs split: features");
  if (s.group_lasso() > 0) return FieldError("group_lasso", "needs split: features");
  const double heartbeat = s.has_heartbeat() ? s.heartbeat() : 0.5;
  EK_RETURN_IF_ERROR(CheckRanges({
      {"coordinates", s.has_coordinates(), static_cast<double>(s.coordinates()), 1,
       math::kInfinity},
      {"bandwidth", s.has_bandwidth(), s.bandwidth(), kLeastBytesInAHeartbeat / heartbeat,
       devices::kLargestNumber},
      {"batch", s.has_batch(), static_cast<double>(s.batch()), 1, math::kInfinity},
      {"refresh", s.has_refresh(), static_cast<double>(s.refresh()), 1, math::kInfinity},
      {"staleness", s.has_staleness(), static_cast<double>(s.staleness()), 0, math::kInfinity},
  }));
  return CheckMethodTakes(s);
}

absl::Status CheckRowsGraph(const v1::Scenario& scenario, const math::Graph& graph) {
  if (RowsMethod(scenario) != math::rows::Method::kPscdBroadcast) return absl::OkStatus();
  for (int agent = 0; agent < graph.size(); ++agent) {
    if (graph.Degree(agent) + 1 == graph.size()) continue;
    return FieldError("topology",
                      "must be complete for pscd-broadcast, where each agent hears all others");
  }
  return absl::OkStatus();
}

math::rows::Settings MakeRowsSettings(const v1::Scenario& scenario, int agents) {
  v1::Scenario ungrouped = scenario;
  ungrouped.clear_groups();
  math::rows::Settings settings = {.method = RowsMethod(scenario),
                                   .fit = *MakeFitSettings(ungrouped, {}, 0),
                                   .tolerance = scenario.tolerance(),
                                   .seed = scenario.seed(),
                                   .batch = scenario.batch(),
                                   .staleness = 2 * agents};
  if (scenario.has_max_steps()) settings.max_steps = scenario.max_steps();
  if (scenario.has_coordinates()) settings.coordinates = scenario.coordinates();
  if (scenario.has_refresh()) settings.refresh = scenario.refresh();
  if (scenario.has_staleness()) settings.staleness = scenario.staleness();
  return settings;
}

v1::Result RowsResult(const math::rows::Answer& answer, const v1::Schema& schema, bool intercept) {
  v1::Result result = FitResult(answer.solution, schema, intercept);
  result.set_disagreement(answer.disagreement);
  if (answer.staleness) result.set_staleness(*answer.staleness);
  return result;
}

}  // namespace evenkeel::problems
