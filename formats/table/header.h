// Finds where a table starts, and what separates its cells.

#ifndef EVENKEEL_FORMATS_TABLE_HEADER_H_
#define EVENKEEL_FORMATS_TABLE_HEADER_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/table/rows.h"

namespace evenkeel::formats {

struct Header {
  RowReader Rows() const { return {body, delimiter, line + 1}; }

  // The columns' titles, in lower case.
  std::vector<std::string> titles;
  char delimiter = ',';
  int line = 0;
  // What follows the header.
  std::string_view body;
};

// Finds the line and the delimiter that give the first of the `known` titles, and the most of the
// others. Whatever stands above that line is skipped, as a caption or Excel's "sep=" line.
std::optional<Header> FindHeader(std::string_view text, std::span<const std::string> known);

// Whether no cell of the column is a number. Such a column holds remarks, and is not a column of
// numbers with a misspelt title.
bool HoldsOnlyWords(const Header& header, size_t column);

// Whether a row of this name may be a spreadsheet's sum of the rows above it.
bool NamesSum(std::string_view name);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_HEADER_H_
