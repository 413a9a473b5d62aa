// Reads a CSV file of series into a "sheet": its header and its rows of cells. Exports differ
// widely, so the delimiter, the header and the kind of each column are all inferred from the
// content.

#ifndef EVENKEEL_FORMATS_SERIES_SHEET_H_
#define EVENKEEL_FORMATS_SERIES_SHEET_H_

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

enum class CellKind {
  kEmpty,
  // A mark for a missing value, such as "-" or "n/a".
  kPlaceholder,
  kNumber,
  // A date, a time or a range of them.
  kStamp,
  // Shaped like a date or a time, but not one that can be read.
  kOddStamp,
  kWords,
};

CellKind KindOfCell(std::string_view cell);

struct SheetRow {
  // Returns an empty cell past the row's end.
  std::string_view Cell(size_t column) const { return column < cells.size() ? cells[column] : ""; }

  int line = 0;
  // Empty cells at the end of the row are left out.
  std::vector<std::string_view> cells;
};

struct Sheet {
  // Returns the column's title in lower case, with camel case split: "EndTime" gives "end time". It
  // is empty if the column has no title.
  std::string Title(size_t column) const;

  std::string path;
  char delimiter = ',';
  // Whatever stands above the data, such as a title, the header and a row of units.
  std::vector<SheetRow> above;
  // It has no cells if the file has no header.
  SheetRow header;
  // The data. There is at least one row.
  std::vector<SheetRow> rows;
  // What each column mostly holds, ignoring gaps.
  std::vector<CellKind> kinds;
  // Owns the text that the cells point into.
  std::deque<std::string> texts;
};

// `column` is the number of the wanted column, counted from 1, or 0 if it is not chosen by number.
// It helps to decide whether a line such as 1,5 has one cell or two.
absl::StatusOr<std::unique_ptr<const Sheet>> ReadSheet(const std::string& path, int column,
                                                       std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SHEET_H_
