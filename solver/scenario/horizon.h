// Where a scenario's periods lie in time. The "horizon" is the run of periods that one plan covers.

#ifndef EVENKEEL_SOLVER_SCENARIO_HORIZON_H_
#define EVENKEEL_SOLVER_SCENARIO_HORIZON_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::scenario {

// Periods are all of one length, so a day on which the clocks change has 23 or 25 hours of them.
struct Horizon {
  // When a period begins. Begin(periods) is when the last one ends. `start` must be set.
  absl::Time Begin(int period) const { return *start + period * length; }
  // The time as the clock of `zone` shows it, with the offset if the scenario has given one.
  std::string Text(absl::Time time) const;

  int periods = 1;
  // The length of one period.
  absl::Duration length;
  // When period 0 begins. None if the scenario does not say.
  std::optional<absl::Time> start;
  // The scenario's `timezone`, or else the offset of its `start`, or else UTC.
  absl::TimeZone zone = absl::UTCTimeZone();
  bool has_timezone = false;
  bool start_has_offset = false;
  // How many further periods to read from a file with time stamps, as far as it has them.
  int later = 0;
  // Whether a list, or a file without time stamps, may be longer than the horizon.
  bool open_ended = false;
};

// The length of a period of `hours`, rounded to whole seconds if it is within 0.1% of those.
// Someone who writes 0.0833 means five minutes, and the periods must not drift against a file's
// rows.
absl::Duration PeriodLength(double hours);

// The zone for a name such as Europe/Berlin, or for an offset such as +01:00. `name` must not be
// empty. The error is a FieldError for `timezone`.
absl::StatusOr<absl::TimeZone> ZoneNamed(const std::string& name);

struct WrittenTime {
  absl::Time time;
  // In seconds ahead of UTC, if the text has one.
  std::optional<int> offset;
};

// Reads a date with an optional time of day. A text without an offset is read in `zone`, and is
// refused if the clocks skip or repeat it there. The error is a FieldError for `field`.
absl::StatusOr<WrittenTime> ParseTime(const std::string& text, absl::TimeZone zone,
                                      const char* field);

// The scenario's first horizon. Its `periods` and `period_hours` must be valid. The error is a
// FieldError.
absl::StatusOr<Horizon> MakeHorizon(const v1::Scenario& scenario);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_HORIZON_H_
