// Dates and times as exports write them, before any time zone is applied.

#ifndef EVENKEEL_SOLVER_SCENARIO_STAMP_H_
#define EVENKEEL_SOLVER_SCENARIO_STAMP_H_

#include <optional>
#include <string_view>

#include "absl/time/civil_time.h"

namespace evenkeel::scenario {

struct WrittenDate {
  // None where the calendar has no such day. `month_first` matters only under `either_order`.
  std::optional<absl::CivilDay> Day(bool month_first) const;

  int year = 0;
  int month = 0;
  int day = 0;
  // Written like 01/02/2024, and filled in as if the day came first.
  bool either_order = false;
};

// Has a date, a time, or both.
struct Stamp {
  std::optional<WrittenDate> date;
  // Seconds since midnight, up to 24:00.
  std::optional<int> time;
  // Seconds ahead of UTC.
  std::optional<int> offset;
};

struct StampRange {
  Stamp from;
  std::optional<Stamp> to;
};

// One stamp, or "from - to".
std::optional<StampRange> ParseStamps(std::string_view cell);

// 20241027, 202410270200, or Unix time in seconds or milliseconds. Only a column's title can tell
// these from numbers.
std::optional<Stamp> ParseDigitStamp(std::string_view cell);

// Z, +01:00, UTC+1, or a name such as CEST that stands for one offset only.
std::optional<int> ParseOffset(std::string_view cell);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_STAMP_H_
