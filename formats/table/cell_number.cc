#include "formats/table/cell_number.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "solver/base/number.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

size_t LeadingDigits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

// The cell without the marks between its groups of three digits.
std::string Ungrouped(std::string_view cell, std::string_view mark) {
  const size_t start = std::min(cell.find_first_of("0123456789.,"), cell.size());
  const size_t lead = LeadingDigits(cell.substr(start));
  if (lead == 0 || lead > 3 || cell[start] == '0') return std::string(cell);
  std::string text(cell.substr(0, start + lead));
  std::string_view rest = cell.substr(start + lead);
  while (rest.starts_with(mark) && LeadingDigits(rest.substr(mark.size())) == 3) {
    text += rest.substr(mark.size(), 3);
    rest.remove_prefix(mark.size() + 3);
  }
  // 1.234E+05 is never grouped.
  if (rest.starts_with('e') || rest.starts_with('E')) return std::string(cell);
  return text += rest;
}

std::optional<double> ParseUngrouped(std::string text, char decimal_mark) {
  if (decimal_mark == ',') {
    if (text.find('.') != std::string::npos) return std::nullopt;
    std::ranges::replace(text, ',', '.');
  }
  return ParseNumber(text);
}

}  // namespace

std::optional<double> ParseCellNumber(std::string_view cell, char decimal_mark) {
  const std::optional<double> plain =
      decimal_mark == '.' ? ParseNumber(cell) : ParseUngrouped(std::string(cell), decimal_mark);
  if (plain) return plain;
  for (const char* mark : {decimal_mark == '.' ? "," : ".", " ", "\u00A0", "\u202F", "'", "’"}) {
    if (const auto number = ParseUngrouped(Ungrouped(cell, mark), decimal_mark)) return number;
  }
  return std::nullopt;
}

std::optional<char> DecimalMarkOf(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return std::nullopt;
  const bool point = ParseCellNumber(cell, '.').has_value();
  if (point == ParseCellNumber(cell, ',').has_value()) return std::nullopt;
  return point ? '.' : ',';
}

absl::StatusOr<double> ReadCellNumber(std::string_view cell, std::optional<char> decimal_mark,
                                      char delimiter) {
  const char mark = decimal_mark.value_or('.');
  const std::optional<double> number = ParseCellNumber(cell, mark);
  // Where commas separate the cells, a point is a decimal point unless the table shows otherwise.
  const char* doubtful = delimiter == ',' ? "," : ".,";
  if (number && (decimal_mark || cell.find_first_of(doubtful) == std::string_view::npos)) {
    return *number;
  }
  const std::optional<double> other = ParseCellNumber(cell, mark == '.' ? ',' : '.');
  if (!other) return absl::InvalidArgumentError("expected a number, found " + Quoted(cell));
  if (!number) {
    return absl::InvalidArgumentError(absl::StrCat(Quoted(cell), " does not fit the decimal ",
                                                   mark == '.' ? "point" : "comma",
                                                   " of the other cells; use one for all"));
  }
  return absl::InvalidArgumentError(absl::StrCat(
      Quoted(cell), " is ambiguous: it could be ", NumberText(*number), " or ", NumberText(*other),
      "; leave out a thousands separator, or add a 0 after the decimals"));
}

}  // namespace evenkeel::formats
