// Finds the columns of a sheet that hold dates and times, and reads each row's time stamp as it is
// written. formats/series/timeline.h then turns the stamps into absolute times.

#ifndef EVENKEEL_FORMATS_SERIES_ROW_STAMPS_H_
#define EVENKEEL_FORMATS_SERIES_ROW_STAMPS_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "formats/series/sheet.h"
#include "solver/scenario/horizon.h"
#include "solver/scenario/stamp.h"

namespace evenkeel::formats {

struct StampedRow {
  const SheetRow* row;
  scenario::StampRange range;
};

struct RowStamps {
  // They are in the file's order, and there are none if it has no time stamps. Either all have a
  // date, or none has.
  std::vector<StampedRow> rows;
  // The time zone that the stamps' title or a separate column names, if any.
  std::optional<absl::TimeZone> zone;
  // Whether the title says that each stamp marks the end of its row, rather than the beginning.
  bool mark_ends = false;
};

// Whether the column holds dates or times, including those that are written as plain digits.
bool TellsTime(const Sheet& sheet, size_t column);

// Whether the column's title suggests a date or a time, whatever its cells hold.
bool TitledAsTime(const Sheet& sheet, size_t column);

absl::StatusOr<RowStamps> ReadRowStamps(const Sheet& sheet, const scenario::Horizon& horizon);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_ROW_STAMPS_H_
