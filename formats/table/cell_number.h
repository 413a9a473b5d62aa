// Reads numbers as spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 or 1'234.5.

#ifndef EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_
#define EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

// The number, where `decimal_mark` is '.' or ','. Other marks must group the digits by threes.
std::optional<double> ParseCellNumber(std::string_view cell, char decimal_mark);

// The decimal mark, if only one of the two makes the cell a number. None for 12 and for 1,234.
std::optional<char> DecimalMarkOf(std::string_view cell);

// The number in a table whose cells show `decimal_mark`, if any do. InvalidArgument where the cell
// is no number, has the other mark, or is ambiguous.
absl::StatusOr<double> ReadCellNumber(std::string_view cell, std::optional<char> decimal_mark,
                                      char delimiter);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_
