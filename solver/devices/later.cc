#include "solver/devices/later.h"

#include <algorithm>
#include <limits>
#include <string>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"
#include "solver/scenario/each_series.h"

namespace evenkeel::devices {
namespace {

absl::Status CheckBetween(const char* field, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return FieldError(field, absl::StrCat("is ", NumberText(value), ", but must be from ",
                                        NumberText(least), " to ", NumberText(most)));
}

// Checks the data beyond the first horizon, by modelling the device over one long horizon that
// lasts for as long as all its lists have values.
absl::Status CheckAllData(v1::Agent agent, math::Market market) {
  agent.clear_fallback();
  int periods = std::numeric_limits<int>::max();
  scenario::ForEachSeries(agent, [&](const std::string& /*path*/, v1::Series& series) {
    series.mutable_values()->MergeFrom(series.later());
    if (series.values_size() > 1) periods = std::min(periods, series.values_size());
  });
  if (periods <= market.periods || periods == std::numeric_limits<int>::max()) {
    return absl::OkStatus();
  }
  scenario::ForEachSeries(agent, [&](const std::string& /*path*/, v1::Series& series) {
    if (series.values_size() > 1) series.mutable_values()->Truncate(periods);
  });
  market.periods = periods;
  return MakeDevice(agent, market).status();
}

}  // namespace

absl::Status CheckRolling(const v1::Scenario& settings) {
  if (!settings.has_speed()) return absl::OkStatus();
  if (settings.has_rolling() && !settings.rolling()) {
    return FieldError("speed", "needs a horizon that rolls, but rolling is false");
  }
  return CheckBetween("speed", settings.speed(), 1e-6, 1e9);
}

absl::Status CheckLater(const v1::Agent& agent, const v1::Scenario& settings) {
  absl::Status status;
  if (agent.has_stale_after()) status = CheckBetween("stale_after", agent.stale_after(), 1e-3, 1e9);
  const absl::Status valid = KindOf(agent).Validate(agent, settings.periods(), settings.rolling());
  if (!valid.ok()) status.Update(UnderField(KindName(agent), valid));
  if (!status.ok()) return Within(AgentLabel(agent.name()), status);
  return settings.rolling() ? CheckAllData(agent, MakeMarket(settings)) : status;
}

}  // namespace evenkeel::devices
