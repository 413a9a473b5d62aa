// Finds the columns of a sheet that tell the time, and reads them.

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
  // In the file's order. Empty where it has no time stamps. Either all have a date, or none has.
  std::vector<StampedRow> rows;
  // The zone that the column's title names, or another column.
  std::optional<absl::TimeZone> zone;
  // Whether the title says that each stamp is the end of its row.
  bool mark_ends = false;
};

// Whether the column holds dates or times, be they written as plain digits.
bool TellsTime(const Sheet& sheet, size_t column);

// Whether the column's title says so, whatever it holds.
bool TitledAsTime(const Sheet& sheet, size_t column);

absl::StatusOr<RowStamps> ReadRowStamps(const Sheet& sheet, const scenario::Horizon& horizon);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_ROW_STAMPS_H_
