#include "formats/series/row_stamps.h"

#include <algorithm>
#include <initializer_list>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "core/status_macros.h"
#include "formats/text/errors.h"
#include "formats/text/unicode.h"

namespace evenkeel {
namespace {

// The columns that together give one moment, or one range.
struct StampColumns {
  size_t first;
  // The other half, where date and time stand apart.
  std::optional<size_t> second;
  std::optional<size_t> offset;
};

bool Mentions(const std::string& title, std::initializer_list<const char*> parts) {
  return std::ranges::any_of(parts,
                             [&](const char* part) { return title.find(part) != title.npos; });
}

std::optional<StampRange> StampsInCell(std::string_view cell) {
  if (const std::optional<Stamp> stamp = ParseDigitStamp(cell)) return StampRange{*stamp};
  return ParseStamps(cell);
}

// The first that the column holds.
std::optional<StampRange> SampleStamps(const Sheet& sheet, size_t column) {
  if (!TellsTime(sheet, column)) return std::nullopt;
  for (const SheetRow& row : sheet.rows) {
    if (auto range = StampsInCell(row.Cell(column))) return range;
  }
  return std::nullopt;
}

// A spreadsheet may give the column of dates a time of 00:00.
bool HoldsOnlyDates(const Sheet& sheet, size_t column) {
  return std::ranges::all_of(sheet.rows, [&](const SheetRow& row) {
    const std::optional<StampRange> range = StampsInCell(row.Cell(column));
    return !range || (range->from.date && range->from.time.value_or(0) == 0 && !range->to);
  });
}

bool HoldsOnlyTimes(const Sheet& sheet, size_t column) {
  const std::optional<StampRange> sample = SampleStamps(sheet, column);
  return sample && !sample->from.date;
}

bool NamesEnd(const std::string& title) {
  if (Mentions(title, {"start", "begin", "from", "von"})) return false;
  const std::vector<std::string> words = absl::StrSplit(title, absl::ByAnyChar(" _-.([/"));
  return std::ranges::any_of(words, [](const std::string& word) {
    return word == "to" || word == "bis" || word == "until" || word == "stop" ||
           word.starts_with("end") || word.ends_with("ending") ||
           (word.ends_with("end") && word != "weekend");
  });
}

bool HoldsOffsets(const Sheet& sheet, size_t column) {
  const std::string_view cell = sheet.rows.front().Cell(column);
  const std::string title = sheet.Title(column);
  // The zone of the beginning may stand beside the time of the end.
  if (Mentions(title, {"start", "begin"}) && NamesEnd(sheet.Title(column - 1))) return false;
  return ParseOffset(cell) && (title.empty() ? KindOfCell(cell) == CellKind::kWords
                                             : Mentions(title, {"zone", "tz", "offset"}));
}

std::vector<StampColumns> FindStampColumns(const Sheet& sheet) {
  std::vector<StampColumns> found;
  for (size_t column = 0; column < sheet.kinds.size(); ++column) {
    if (!TellsTime(sheet, column)) continue;
    StampColumns columns = {.first = column};
    // A weekday or an offset may stand between the two halves.
    size_t next = column + 1;
    while (next < sheet.kinds.size() && !TellsTime(sheet, next)) ++next;
    const bool time_first = found.empty() && HoldsOnlyTimes(sheet, column);
    if (time_first ? TellsTime(sheet, next) && HoldsOnlyDates(sheet, next)
                   : HoldsOnlyTimes(sheet, next) && HoldsOnlyDates(sheet, column)) {
      columns.second = column = next;
    }
    if (HoldsOffsets(sheet, column + 1)) columns.offset = column + 1;
    found.push_back(columns);
  }
  return found;
}

std::string JointTitle(const Sheet& sheet, const StampColumns& columns) {
  return sheet.Title(columns.first) + (columns.second ? " " + sheet.Title(*columns.second) : "");
}

// "MTU (CET/CEST)", "HourUTC", "Date (GMT+1)".
std::optional<absl::TimeZone> ZoneInTitle(const std::string& title) {
  absl::TimeZone zone;
  if (Mentions(title, {"cet/cest", "cet_cest"}) && absl::LoadTimeZone("Europe/Brussels", &zone)) {
    return zone;
  }
  const size_t name = std::min(title.find("utc"), title.find("gmt"));
  if (name == title.npos) return std::nullopt;
  std::string offset =
      title.substr(name, title.find_first_not_of("+-: 0123456789", name + 3) - name);
  std::erase(offset, ' ');
  return absl::FixedTimeZone(ParseOffset(offset).value_or(0));
}

std::optional<StampRange> StampsInRow(const SheetRow& row, const StampColumns& columns) {
  std::optional<StampRange> range = StampsInCell(row.Cell(columns.first));
  if (range && columns.second) {
    std::optional<StampRange> other = StampsInCell(row.Cell(*columns.second));
    if (!other) return std::nullopt;
    if (range->from.date) std::swap(range, other);
    if (!other->from.date) return std::nullopt;
    range->from.date = other->from.date;
  }
  if (range && columns.offset && !range->from.offset) {
    range->from.offset = ParseOffset(row.Cell(*columns.offset));
    if (!range->from.offset) return std::nullopt;
  }
  return range;
}

// Whether `other` repeats the time of `columns`, and adds the offset that they lack.
bool AddsOffset(const SheetRow& row, const StampColumns& columns, const StampColumns& other) {
  const std::optional<StampRange> a = StampsInRow(row, columns);
  const std::optional<StampRange> b = StampsInRow(row, other);
  return a && b && !a->from.offset && b->from.offset && a->from.date && b->from.date &&
         a->from.date->Day(false) == b->from.date->Day(false) && a->from.time == b->from.time;
}

absl::Status UnreadStamp(const Sheet& sheet, const SheetRow& row, const StampColumns& columns) {
  std::string cells(row.Cell(columns.first));
  for (const std::optional<size_t>& column : {columns.second, columns.offset}) {
    if (column) cells.append(" ").append(row.Cell(*column));
  }
  return ErrorAt(
      sheet.path, row.line,
      "expected a time stamp such as 2025-03-30 14:00 or 30.03.2025 14:00, found " + Quoted(cells));
}

// A header that is repeated, or a sum or a remark under the table.
bool IsRemark(const SheetRow& row, const StampColumns& columns) {
  const std::string_view cell = row.Cell(columns.first);
  return (cell.empty() || KindOfCell(cell) == CellKind::kWords) &&
         std::ranges::none_of(cell.substr(0, 1), absl::ascii_isdigit) &&
         (!columns.second || !StampsInCell(row.Cell(*columns.second)));
}

absl::Status ReadAllRows(const Sheet& sheet, const StampColumns& begin, const StampColumns* end,
                         std::vector<StampedRow>& rows) {
  const SheetRow* remark = nullptr;
  for (const SheetRow& row : sheet.rows) {
    std::optional<StampRange> range = StampsInRow(row, begin);
    if (!range && IsRemark(row, begin)) {
      if (row.cells.size() > 1 && row.cells != sheet.header.cells) remark = &row;
      continue;
    }
    if (remark != nullptr) return UnreadStamp(sheet, *remark, begin);
    if (!range || (!rows.empty() &&
                   range->from.date.has_value() != rows.front().range.from.date.has_value())) {
      return UnreadStamp(sheet, row, begin);
    }
    if (end != nullptr && !range->to) {
      const std::optional<StampRange> to = StampsInRow(row, *end);
      if (!to) return UnreadStamp(sheet, row, *end);
      range->to = to->from;
    }
    rows.push_back({&row, *range});
  }
  return rows.empty() ? UnreadStamp(sheet, sheet.rows.front(), begin) : absl::OkStatus();
}

}  // namespace

bool TellsTime(const Sheet& sheet, size_t column) {
  if (column >= sheet.kinds.size()) return false;
  if (sheet.kinds[column] != CellKind::kNumber) return sheet.kinds[column] == CellKind::kStamp;
  return Mentions(sheet.Title(column), {"date", "time", "datum", "zeit", "unix", "epoch"}) &&
         ParseDigitStamp(sheet.rows.front().Cell(column));
}

absl::StatusOr<RowStamps> ReadRowStamps(const Sheet& sheet) {
  const std::vector<StampColumns> found = FindStampColumns(sheet);
  if (found.empty()) {
    // Taking the rows in order would ignore what the file says about them.
    const auto odd = std::ranges::find(sheet.kinds, CellKind::kOddStamp);
    if (odd == sheet.kinds.end()) return RowStamps();
    return UnreadStamp(sheet, sheet.rows.front(), {static_cast<size_t>(odd - sheet.kinds.begin())});
  }
  const auto is_end = [&](const StampColumns& c) { return NamesEnd(JointTitle(sheet, c)); };
  auto begin = std::ranges::find_if(found, [&](const StampColumns& columns) {
    const std::optional<StampRange> first = StampsInRow(sheet.rows.front(), columns);
    return !is_end(columns) && first && first->from.date && first->from.time;
  });
  if (begin == found.end()) begin = std::ranges::find_if_not(found, is_end);
  const auto end = std::ranges::find_if(found, is_end);
  const bool mark_ends = begin == found.end();
  if (mark_ends) begin = end;
  RowStamps stamps = {.zone = ZoneInTitle(JointTitle(sheet, *begin)), .mark_ends = mark_ends};
  const auto fuller = std::ranges::find_if(found, [&](const StampColumns& other) {
    return !is_end(other) && AddsOffset(sheet.rows.front(), *begin, other);
  });
  if (fuller != found.end()) begin = fuller;
  const bool has_end = !mark_ends && end != found.end();
  EK_RETURN_IF_ERROR(ReadAllRows(sheet, *begin, has_end ? &*end : nullptr, stamps.rows));
  return stamps;
}

}  // namespace evenkeel
