#include "formats/series/row_stamps.h"

#include <algorithm>
#include <initializer_list>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "formats/table/cell_number.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// The columns that together give one moment, or one range.
struct StampColumns {
  size_t first;
  // The other half, if the date and the time are in separate columns.
  std::optional<size_t> second;
  std::optional<size_t> offset;
};

bool Mentions(const std::string& title, std::initializer_list<const char*> parts) {
  return std::ranges::any_of(parts,
                             [&](const char* part) { return title.find(part) != title.npos; });
}

std::optional<scenario::StampRange> StampsInCell(std::string_view cell) {
  if (const std::optional<scenario::Stamp> stamp = scenario::ParseDigitStamp(cell))
    return scenario::StampRange{*stamp};
  return scenario::ParseStamps(cell);
}

// Returns the first stamps that the column holds.
std::optional<scenario::StampRange> SampleStamps(const Sheet& sheet, size_t column) {
  if (!TellsTime(sheet, column)) return std::nullopt;
  for (const SheetRow& row : sheet.rows) {
    if (auto range = StampsInCell(row.Cell(column))) return range;
  }
  return std::nullopt;
}

// A time of 00:00 is allowed, since a spreadsheet may add it to a column of dates.
bool HoldsOnlyDates(const Sheet& sheet, size_t column) {
  return std::ranges::all_of(sheet.rows, [&](const SheetRow& row) {
    const std::optional<scenario::StampRange> range = StampsInCell(row.Cell(column));
    return !range || (range->from.date && range->from.time.value_or(0) == 0 && !range->to);
  });
}

bool HoldsOnlyTimes(const Sheet& sheet, size_t column) {
  const std::optional<scenario::StampRange> sample = SampleStamps(sheet, column);
  return sample && !sample->from.date;
}

std::vector<std::string> WordsOf(const std::string& title) {
  return absl::StrSplit(title, absl::ByAnyChar(" _-.()[]/"));
}

bool NamesEnd(const std::string& title) {
  if (Mentions(title, {"start", "begin", "from", "von"})) return false;
  return std::ranges::any_of(WordsOf(title), [](const std::string& word) {
    return word == "to" || word == "bis" || word == "until" || word == "stop" ||
           word.starts_with("end") || word.ends_with("ending") ||
           (word.ends_with("end") && word != "weekend");
  });
}

bool HoldsOffsets(const Sheet& sheet, size_t column) {
  const std::string_view cell = sheet.rows.front().Cell(column);
  const std::string title = sheet.Title(column);
  // The zone of the beginning may stand next to the time of the end, and is not that time's offset.
  if (Mentions(title, {"start", "begin"}) && NamesEnd(sheet.Title(column - 1))) return false;
  return scenario::ParseOffset(cell) && (title.empty() ? KindOfCell(cell) == CellKind::kWords
                                                       : Mentions(title, {"zone", "tz", "offset"}));
}

// Finds the column that gives the zone of all the stamps, wherever it stands. The title "zone"
// alone does not count, since it may mean a market's bidding zone.
std::optional<size_t> ZoneColumn(const Sheet& sheet) {
  for (size_t column = 0; column < sheet.kinds.size(); ++column) {
    std::string title = sheet.Title(column);
    std::erase_if(title, [](char c) { return c == ' ' || c == '_'; });
    if (title == "timezone" || title == "tz" || title == "zeitzone" || title == "utcoffset")
      return column;
  }
  return std::nullopt;
}

// Returns the zone in that column, if it is given by a name such as Europe/London.
absl::StatusOr<std::optional<absl::TimeZone>> ZoneInColumn(const Sheet& sheet) {
  const std::optional<size_t> column = ZoneColumn(sheet);
  const std::string name(column ? sheet.rows.front().Cell(*column) : "");
  if (name.find('/') == std::string::npos) return std::nullopt;
  for (const SheetRow& row : sheet.rows) {
    if (row.Cell(*column) == name || row.Cell(*column).find('/') == std::string::npos) continue;
    return ErrorAt(sheet.path, row.line, "the time zone differs from the first row's");
  }
  absl::TimeZone zone;
  const bool plain = name.front() != '/' && name.find_first_of(".:") == std::string::npos;
  if (plain && absl::LoadTimeZone(name, &zone)) return zone;
  return ErrorAt(sheet.path, sheet.rows.front().line, "unknown time zone " + Quoted(name));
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
  const std::optional<size_t> zones = ZoneColumn(sheet);
  if (found.size() == 1 && !found[0].offset && zones &&
      scenario::ParseOffset(sheet.rows.front().Cell(*zones))) {
    found[0].offset = zones;
  }
  return found;
}

std::string JointTitle(const Sheet& sheet, const StampColumns& columns) {
  return sheet.Title(columns.first) + (columns.second ? " " + sheet.Title(*columns.second) : "");
}

// Returns the zone in a title such as "MTU (CET/CEST)", "HourUTC" or "Date (GMT+1)". A bare CET
// includes summer time. If the scenario has no time zone, a bare CET is taken for the scenario's
// own clock.
std::optional<absl::TimeZone> ZoneInTitle(const std::string& title, bool has_timezone) {
  const std::vector<std::string> words = WordsOf(title);
  const auto says = [&](const char* word) { return std::ranges::count(words, word) > 0; };
  const bool bare = (says("cet") || says("cest") || says("mez") || says("mesz")) &&
                    !Mentions(title, {"utc", "gmt"});
  const bool central = (says("cet") && says("cest")) || (bare && has_timezone);
  absl::TimeZone zone;
  if (central && absl::LoadTimeZone("Europe/Brussels", &zone)) return zone;
  const size_t name = std::min(title.find("utc"), title.find("gmt"));
  if (name == title.npos || Mentions(title, {"dutch", "outc"})) return std::nullopt;
  std::string offset =
      title.substr(name, title.find_first_not_of("+-: 0123456789", name + 3) - name);
  std::erase(offset, ' ');
  return absl::FixedTimeZone(scenario::ParseOffset(offset).value_or(0));
}

std::optional<scenario::StampRange> StampsInRow(const SheetRow& row, const StampColumns& columns) {
  std::optional<scenario::StampRange> range = StampsInCell(row.Cell(columns.first));
  if (range && columns.second) {
    std::optional<scenario::StampRange> other = StampsInCell(row.Cell(*columns.second));
    if (!other) return std::nullopt;
    if (range->from.date) std::swap(range, other);
    if (!other->from.date) return std::nullopt;
    range->from.date = other->from.date;
  }
  if (range && columns.offset && !range->from.offset) {
    range->from.offset = scenario::ParseOffset(row.Cell(*columns.offset));
    if (!range->from.offset) return std::nullopt;
  }
  return range;
}

// Whether `other` repeats the time of `columns`, and adds the offset that they lack.
bool AddsOffset(const SheetRow& row, const StampColumns& columns, const StampColumns& other) {
  const std::optional<scenario::StampRange> a = StampsInRow(row, columns);
  const std::optional<scenario::StampRange> b = StampsInRow(row, other);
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

// Whether the row is not data: a repeated header, or a sum or a remark under the table.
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
    std::optional<scenario::StampRange> range = StampsInRow(row, begin);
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
      const std::optional<scenario::StampRange> to = StampsInRow(row, *end);
      if (!to) return UnreadStamp(sheet, row, *end);
      range->to = to->from;
    }
    rows.push_back({&row, *range});
  }
  return rows.empty() ? UnreadStamp(sheet, sheet.rows.front(), begin) : absl::OkStatus();
}

// Whether the cell has a calendar date or a time of day somewhere in it.
bool LooksLikeTime(std::string_view cell) {
  std::string shape;
  for (const char letter : cell) shape += absl::ascii_isdigit(letter) ? '0' : letter;
  return Mentions(shape,
                  {"0:00", "0h00", "0000年", "0000-00-0", "0-00-0000", "0.00.0000", "0/00/0000"});
}

// Whether the column gives the time as a number: a year, a spreadsheet's count of days, or Unix
// time with decimals.
bool CountsTime(const Sheet& sheet, size_t column) {
  const std::string_view cell = sheet.rows.front().Cell(column);
  const double number = ParseCellNumber(cell, '.').value_or(ParseCellNumber(cell, ',').value_or(0));
  const std::string title = sheet.Title(column);
  if (title == "year" || title == "jahr") return number >= 1970;
  return TitledAsTime(sheet, column) && ((number > 36'500 && number < 73'000) || number > 1e9);
}

// Refuses a sheet with times in a form that cannot be read. Taking its rows in order would silently
// ignore what the file says about them.
absl::Status CheckNoUnreadTime(const Sheet& sheet, const scenario::Horizon& horizon) {
  for (size_t column = 0; column < sheet.kinds.size(); ++column) {
    const CellKind kind = sheet.kinds[column];
    if (kind == CellKind::kOddStamp) return UnreadStamp(sheet, sheet.rows.front(), {column});
    const std::string_view first = sheet.rows.front().Cell(column);
    const bool varies = first != sheet.rows[sheet.rows.size() / 2].Cell(column);
    if (horizon.start &&
        (kind == CellKind::kWords ? varies && LooksLikeTime(first) : CountsTime(sheet, column))) {
      return absl::InvalidArgumentError(
          absl::StrCat(UnreadStamp(sheet, sheet.rows.front(), {column}).message(),
                       "; or remove that column, to take the rows in their order"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

bool TitledAsTime(const Sheet& sheet, size_t column) {
  const std::string title = sheet.Title(column);
  return Mentions(title, {"date", "time", "datum", "zeit", "unix", "epoch"}) || title == "day" ||
         title == "tag";
}

bool TellsTime(const Sheet& sheet, size_t column) {
  if (column >= sheet.kinds.size()) return false;
  if (sheet.kinds[column] != CellKind::kNumber) return sheet.kinds[column] == CellKind::kStamp;
  return TitledAsTime(sheet, column) && scenario::ParseDigitStamp(sheet.rows.front().Cell(column));
}

absl::StatusOr<RowStamps> ReadRowStamps(const Sheet& sheet, const scenario::Horizon& horizon) {
  const std::vector<StampColumns> found = FindStampColumns(sheet);
  if (found.empty()) {
    EK_RETURN_IF_ERROR(CheckNoUnreadTime(sheet, horizon));
    return RowStamps();
  }
  const auto is_end = [&](const StampColumns& c) { return NamesEnd(JointTitle(sheet, c)); };
  auto begin = std::ranges::find_if(found, [&](const StampColumns& columns) {
    const std::optional<scenario::StampRange> first = StampsInRow(sheet.rows.front(), columns);
    return !is_end(columns) && first && first->from.date && first->from.time;
  });
  if (begin == found.end()) begin = std::ranges::find_if_not(found, is_end);
  const auto end = std::ranges::find_if(found, is_end);
  const bool mark_ends = begin == found.end();
  if (mark_ends) begin = end;
  RowStamps stamps = {.zone = ZoneInTitle(JointTitle(sheet, *begin), horizon.has_timezone),
                      .mark_ends = mark_ends};
  if (!stamps.zone && horizon.has_timezone) {
    EK_ASSIGN_OR_RETURN(stamps.zone, ZoneInColumn(sheet));
  }
  const auto fuller = std::ranges::find_if(found, [&](const StampColumns& other) {
    return !is_end(other) && AddsOffset(sheet.rows.front(), *begin, other);
  });
  if (fuller != found.end()) begin = fuller;
  const bool has_end = !mark_ends && end != found.end();
  EK_RETURN_IF_ERROR(ReadAllRows(sheet, *begin, has_end ? &*end : nullptr, stamps.rows));
  return stamps;
}

}  // namespace evenkeel::formats
