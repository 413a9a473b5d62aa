#include "agent/inputs/check_update.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"
#include "solver/devices/repair.h"

namespace evenkeel::agent {
namespace {

// How far ahead an update is checked against the data.
constexpr int64_t kMostPeriodsChecked = 50000;

// What a check covers.
struct CheckScope {
  int periods = 0;
  bool with_fallback = false;
};

// The first rule that the record's device breaks, once its state has been repaired.
absl::Status FirstBrokenRule(const DeviceBuilder& builder, const v1::InputsRecord& record,
                             const CheckScope& scope) {
  const math::Market market = builder.MarketOver(scope.periods);
  v1::Agent agent = builder.Build(record, scope.periods);
  if (!scope.with_fallback) agent.clear_fallback();
  if (!devices::MakeBareDevice(agent, market).ok())
    devices::KindOf(agent).RepairState(market, agent);
  return devices::MakeDevice(agent, market).status();
}

// Refuses the update if its device breaks a rule that the device kept before.
absl::Status CheckNoWorse(const DeviceBuilder& builder, const v1::InputsRecord& before,
                          const v1::InputsRecord& after, bool only_measures,
                          const CheckScope& scope) {
  absl::Status broken = FirstBrokenRule(builder, after, scope);
  if (broken.ok() || !builder.timetable().rolls()) return broken;
  // A measurement may change the numbers in the text of an old error, so for one it is enough that
  // both errors are about the same field.
  const absl::Status old = FirstBrokenRule(builder, before, scope);
  if (!old.ok() && FieldOf(old) == FieldOf(broken) && (old == broken || only_measures)) {
    return absl::OkStatus();
  }
  if (before.period() == 0 || broken.message().find("period ") == std::string::npos) return broken;
  return absl::InvalidArgumentError(
      absl::StrCat(broken.message(), "; periods count from the current one, ", before.period()));
}

// The periods from the current one up to the first in which all series only repeat themselves.
int PeriodsWithData(const DeviceBuilder& builder, const v1::InputsRecord& record) {
  int64_t periods = 0;
  builder.ForEachForecast(
      record, [&](const std::string& /*path*/, const scenario::Forecast& forecast) {
        periods =
            std::max(periods, std::min(forecast.End() + 1 - record.period(), kMostPeriodsChecked));
      });
  return static_cast<int>(periods);
}

}  // namespace

absl::Status CheckUpdatedDevice(const DeviceBuilder& builder, const v1::InputsRecord& before,
                                const v1::InputsRecord& after, bool only_measures,
                                const std::function<absl::Status(const v1::Agent&)>& final_check) {
  const int horizon = builder.market().periods;
  EK_RETURN_IF_ERROR(CheckNoWorse(builder, before, after, only_measures,
                                  {.periods = horizon, .with_fallback = !only_measures}));
  const int with_data = PeriodsWithData(builder, after);
  if (!only_measures && builder.timetable().rolls() && with_data > horizon) {
    EK_RETURN_IF_ERROR(CheckNoWorse(builder, before, after, only_measures, {.periods = with_data}));
  }
  v1::Agent agent = builder.Build(after, horizon);
  std::string repairs;
  const absl::Status usable = devices::Repair(builder.market(), agent, repairs);
  if (usable.ok()) return final_check(agent);
  // An agent that its data have already pinned to its fallback loses nothing by the update.
  const absl::StatusOr<CurrentDevice> present = builder.BuildUsable(before);
  const bool pinned_by_data = present.ok() && !present->fallback_reason.empty() && !before.stale();
  return pinned_by_data ? absl::OkStatus() : usable;
}

}  // namespace evenkeel::agent
