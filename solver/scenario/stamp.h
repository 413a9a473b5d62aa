// Parses time stamps as spreadsheets, meters and market exports write them, in English or German.
// No time zone is applied here. Each parser returns nothing unless the whole cell fits.

#ifndef EVENKEEL_SOLVER_SCENARIO_STAMP_H_
#define EVENKEEL_SOLVER_SCENARIO_STAMP_H_

#include <optional>
#include <string_view>

#include "absl/time/civil_time.h"

namespace evenkeel::scenario {

// A date as it was written, which need not exist.
struct WrittenDate {
  // The day, or none if the calendar lacks it. `month_first` matters only under `either_order`.
  std::optional<absl::CivilDay> Day(bool month_first) const;

  int year = 0;
  int month = 0;
  int day = 0;
  // Whether it was written like 01/02/2024, where either number may be the month. The fields are
  // then filled in as if the day came first.
  bool either_order = false;
};

// A time stamp, which has a date, a time of day, or both.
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

// Parses one stamp, or a range such as "from - to".
std::optional<StampRange> ParseStamps(std::string_view cell);

// Parses a stamp of digits alone: 20241027, 202410270200, or Unix time in seconds or milliseconds.
// It is apart from ParseStamps because only a column's title can tell these from numbers.
std::optional<Stamp> ParseDigitStamp(std::string_view cell);

// Parses Z, +01:00, UTC+1, or a name such as CEST that stands for one offset only. Returns the
// seconds ahead of UTC.
std::optional<int> ParseOffset(std::string_view cell);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_STAMP_H_
