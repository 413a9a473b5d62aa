// Where a scenario's periods lie in time.

#ifndef EVENKEEL_FORMATS_SERIES_HORIZON_H_
#define EVENKEEL_FORMATS_SERIES_HORIZON_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel {

// Periods are all of one length, so a day on which the clocks change has 23 or 25 hours of them.
struct Horizon {
  // When a period begins, or for `periods` when the last ends. `start` must be set.
  absl::Time Begin(int period) const { return *start + period * length; }
  // By the clock of `zone`, with the offset where one is known.
  std::string Text(absl::Time time) const;

  int periods = 1;
  absl::Duration length;
  std::optional<absl::Time> start;
  // The scenario's `timezone`, or else the offset of its `start`, or else UTC.
  absl::TimeZone zone = absl::UTCTimeZone();
  bool has_timezone = false;
  bool start_has_offset = false;
};

// The scenario's periods and period_hours must be valid. The error is a FieldError.
absl::StatusOr<Horizon> MakeHorizon(const v1::Scenario& scenario);

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_SERIES_HORIZON_H_
