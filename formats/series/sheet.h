// A CSV file of series, split into its header and its rows, with no column known beforehand.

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
  // "-", "n/a" and the like.
  kPlaceholder,
  kNumber,
  kStamp,
  // Shaped like a date or a time, but not one that can be read.
  kOddStamp,
  kWords,
};

CellKind KindOfCell(std::string_view cell);

struct SheetRow {
  // Empty past the row's end.
  std::string_view Cell(size_t column) const { return column < cells.size() ? cells[column] : ""; }

  int line = 0;
  // Without the empty ones at the end.
  std::vector<std::string_view> cells;
};

struct Sheet {
  // In lower case, with the words of EndTime apart. Empty where the column has none.
  std::string Title(size_t column) const;

  std::string path;
  char delimiter = ',';
  // Whatever stands above the rows: a title, the header, a row of units.
  std::vector<SheetRow> above;
  // Has no cells where there is none.
  SheetRow header;
  // At least one.
  std::vector<SheetRow> rows;
  // What each column mostly holds, gaps aside.
  std::vector<CellKind> kinds;
  // What the cells point into.
  std::deque<std::string> texts;
};

// `column` is the number of the one that is wanted, from 1, or else 0. It tells whether a line such
// as 1,5 has one cell or two.
absl::StatusOr<std::unique_ptr<const Sheet>> ReadSheet(const std::string& path, int column,
                                                       std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SHEET_H_
