// Numbers as spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 or 1'234.5.

#ifndef EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_
#define EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_

#include <optional>
#include <string_view>

namespace evenkeel {

// The number, where `decimal_mark` is '.' or ','. Other marks must group the digits by threes.
std::optional<double> ParseCellNumber(std::string_view cell, char decimal_mark);

// The decimal mark, if only one of the two makes the cell a number. None for 12 and for 1,234.
std::optional<char> DecimalMarkOf(std::string_view cell);

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_TABLE_CELL_NUMBER_H_
