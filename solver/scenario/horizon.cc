#include "solver/scenario/horizon.h"

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/stamp.h"

namespace evenkeel::scenario {

absl::Duration PeriodLength(double hours) {
  const double seconds = hours * 3600;
  const double whole = std::round(seconds);
  return absl::Seconds(std::abs(seconds - whole) <= 1e-3 * seconds ? whole : seconds);
}

absl::StatusOr<absl::TimeZone> ZoneNamed(const std::string& name) {
  // Abseil would also open a path, or take this machine's zone, which another's need not match.
  const bool plain = absl::ascii_isupper(name.front()) && name.find_first_of(".:") == name.npos;
  if (absl::TimeZone zone; plain && absl::LoadTimeZone(name, &zone)) return zone;
  if (const std::optional<int> offset = ParseOffset(name)) return absl::FixedTimeZone(*offset);
  return FieldError("timezone", absl::StrCat("unknown zone ", Quoted(name),
                                             "; give a name such as Europe/Berlin or UTC, or an "
                                             "offset such as +01:00"));
}

absl::StatusOr<WrittenTime> ParseTime(const std::string& text, absl::TimeZone zone,
                                      const char* field) {
  const auto refuse = [&](const std::string& rule) {
    return FieldError(field, absl::StrCat(Quoted(text), " ", rule));
  };
  const std::optional<StampRange> range = ParseStamps(text);
  const std::optional<WrittenDate> date = range && !range->to ? range->from.date : std::nullopt;
  if (!date || !date->Day(false) || (date->Day(true) && date->Day(true) != date->Day(false))) {
    return refuse("must be a date and time such as 2025-03-30T00:00");
  }
  const Stamp& stamp = range->from;
  if (stamp.offset) zone = absl::FixedTimeZone(*stamp.offset);
  const auto moment = zone.At(absl::CivilSecond(*date->Day(false)) + stamp.time.value_or(0));
  // Where the clocks jump at midnight, a bare date still has a first moment.
  if (stamp.time && moment.kind == moment.SKIPPED) {
    return refuse("does not exist in " + zone.name() + ": the clocks skip it");
  }
  if (stamp.time && moment.kind == moment.REPEATED) {
    return refuse(absl::StrCat("comes twice in ", zone.name(), "; add its offset, ",
                               absl::FormatTime("%Ez", moment.pre, zone), " or ",
                               absl::FormatTime("%Ez", moment.post, zone)));
  }
  return WrittenTime{moment.pre, stamp.offset};
}

std::string Horizon::Text(absl::Time time) const {
  const bool seconds = zone.At(time).cs.second() != 0;
  return absl::FormatTime(absl::StrCat("%Y-%m-%dT%H:%M", seconds ? ":%S" : "",
                                       has_timezone || start_has_offset ? "%Ez" : ""),
                          time, zone);
}

absl::StatusOr<Horizon> MakeHorizon(const v1::Scenario& scenario) {
  Horizon horizon = {.periods = scenario.periods(),
                     .length = PeriodLength(scenario.period_hours()),
                     .has_timezone = !scenario.timezone().empty()};
  if (horizon.has_timezone) {
    EK_ASSIGN_OR_RETURN(horizon.zone, ZoneNamed(scenario.timezone()));
  }
  if (scenario.start().empty()) return horizon;
  EK_ASSIGN_OR_RETURN(const WrittenTime start, ParseTime(scenario.start(), horizon.zone, "start"));
  horizon.start = start.time;
  horizon.start_has_offset = start.offset.has_value();
  if (start.offset && !horizon.has_timezone) horizon.zone = absl::FixedTimeZone(*start.offset);
  return horizon;
}

}  // namespace evenkeel::scenario
