#include "solver/devices/model.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/kind.h"

namespace evenkeel::devices {
namespace {

// Checks a fallback against what couples the device's periods, such as its ramps or its charge.
// Being off throughout is always allowed.
absl::Status CheckFollows(const v1::Series& fallback, const math::Device& device,
                          const math::Market& market) {
  const std::vector<double> wanted = Expand(fallback, market.periods, 0);
  if (std::ranges::count(wanted, 0.0) == market.periods) return absl::OkStatus();
  const std::vector<double> x = math::Follow(device, market, wanted).x;
  for (int period = 0; period < market.periods; ++period) {
    if (std::abs(x[period] - wanted[period]) <= 1e-7 * std::max(1.0, std::abs(x[period]))) continue;
    const std::string rule =
        absl::StrCat("is ", NumberText(wanted[period]),
                     ", but must be 0 (off) throughout, or a plan that the device can follow");
    return InPeriod(FieldError("fallback", rule), period, market.periods);
  }
  return absl::OkStatus();
}

absl::Status CheckFallback(const v1::Series& fallback, const math::Device& device,
                           const math::Market& market) {
  const int periods = market.periods;
  EK_RETURN_IF_ERROR(CheckSeries(fallback, periods, "fallback"));
  for (int period = 0; period < periods; ++period) {
    const double x = At(fallback, period, 0);
    const math::Curve& curve = device.curves[period];
    if (x == 0 || (x >= curve.min && x <= curve.max)) continue;
    const std::string rule =
        absl::StrCat("is ", NumberText(x), ", but must be 0 (off) or between min, ",
                     NumberText(curve.min), ", and max, ", NumberText(curve.max));
    return InPeriod(FieldError("fallback", rule), period, periods);
  }
  return device.coupling == nullptr ? absl::OkStatus() : CheckFollows(fallback, device, market);
}

}  // namespace

math::Market MakeMarket(const v1::Scenario& scenario) {
  math::Market market;
  if (scenario.has_periods()) market.periods = scenario.periods();
  if (scenario.has_period_hours()) market.period_hours = scenario.period_hours();
  if (scenario.has_tolerance()) market.tolerance = scenario.tolerance();
  market.sense = scenario.sense() == v1::SENSE_AT_MOST ? math::Sense::kAtMost : math::Sense::kEqual;
  return market;
}

absl::Status CheckName(std::string_view name) {
  if (Trim(name).empty()) return FieldError("name", "every agent needs one");
  if (name.size() > kMostNameBytes) {
    return FieldError("name",
                      absl::StrCat(Quoted(name), " is longer than ", kMostNameBytes, " bytes"));
  }
  for (std::string_view rest = name; !rest.empty();) {
    if (!IsPrintable(TakeCharacter(rest).value_or(0))) {
      return FieldError("name", Quoted(name) + " holds a character that is not printable");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<math::Device> MakeDevice(const v1::Agent& agent, const math::Market& market) {
  absl::StatusOr<math::Device> device = MakeBareDevice(agent, market);
  const absl::Status status =
      device.ok() ? CheckFallback(agent.fallback(), *device, market) : device.status();
  if (!status.ok()) return Within(AgentLabel(agent.name()), status);
  return device;
}

absl::StatusOr<math::Device> MakeBareDevice(const v1::Agent& agent, const math::Market& market) {
  absl::StatusOr<math::Device> device = KindOf(agent).Model(agent, market);
  if (agent.device_case() == v1::Agent::DEVICE_NOT_SET) return device;
  if (!device.ok()) return UnderField(KindName(agent), device.status());
  EK_CHECK(device->curves.size() == market.periods);
  if (device->coupling == nullptr || market.sense != math::Sense::kAtMost) return device;
  return FieldError(KindName(agent),
                    "ties its periods together, which sense at_most does not allow; use equal, "
                    "with the cap as a grid's max_import");
}

}  // namespace evenkeel::devices
