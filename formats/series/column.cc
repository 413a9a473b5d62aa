#include "formats/series/column.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "formats/series/row_stamps.h"
#include "formats/table/cell_number.h"
#include "formats/table/header.h"
#include "formats/table/rows.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

std::string ColumnLabel(const Sheet& sheet, size_t column) {
  const std::string_view title = sheet.header.Cell(column);
  return title.empty() ? absl::StrCat(column + 1) : Quoted(title);
}

std::string Squeezed(std::string_view title) {
  return absl::StrReplaceAll(Folded(title), {{" ", ""}, {"\u00A0", ""}, {"\n", ""}, {"_", ""}});
}

// Returns the columns with exactly this title or, if there are none, with this title in another
// case or spacing.
std::vector<size_t> ColumnsTitled(const SheetRow& row, const std::string& name) {
  std::vector<size_t> exact;
  std::vector<size_t> alike;
  const std::string squeezed = Squeezed(name);
  for (size_t column = 0; column < row.cells.size(); ++column) {
    if (row.cells[column] == name) exact.push_back(column);
    if (Squeezed(row.cells[column]) == squeezed) alike.push_back(column);
  }
  return exact.empty() ? alike : exact;
}

absl::StatusOr<size_t> OnlyColumnOfNumbers(const Sheet& sheet) {
  std::vector<size_t> columns;
  for (size_t column = 0; column < std::max(sheet.kinds.size(), sheet.header.cells.size());
       ++column) {
    const CellKind kind = column < sheet.kinds.size() ? sheet.kinds[column] : CellKind::kEmpty;
    // An untitled column is skipped, since pandas and R write their row numbers so. A column of
    // placeholders counts, since it may be the one that is meant.
    if (!sheet.header.cells.empty() && sheet.header.Cell(column).empty()) continue;
    if (kind == CellKind::kPlaceholder ||
        (kind == CellKind::kNumber && !TellsTime(sheet, column))) {
      columns.push_back(column);
    }
  }
  if (columns.size() == 1) return columns.front();
  if (columns.empty()) return ErrorAt(sheet.path, 0, "no column holds plain numbers");
  return ErrorAt(
      sheet.path, sheet.header.line,
      absl::StrCat(columns.size(), " columns hold numbers; choose one with `column`, such as ",
                   ColumnLabel(sheet, columns[0]), " or ", ColumnLabel(sheet, columns[1])));
}

absl::StatusOr<size_t> FindColumn(const Sheet& sheet, const std::string& name) {
  if (name.empty()) return OnlyColumnOfNumbers(sheet);
  std::vector<size_t> columns = ColumnsTitled(sheet.header, name);
  // The header may have two rows, such as names and units.
  for (auto row = sheet.above.rbegin(); row != sheet.above.rend() && columns.empty(); ++row) {
    if (row->cells.size() >= sheet.kinds.size()) columns = ColumnsTitled(*row, name);
  }
  if (columns.size() == 1) return columns.front();
  const auto refuse = [&](const std::string& rule) {
    return ErrorAt(sheet.path, sheet.header.line, rule);
  };
  if (!columns.empty()) {
    return refuse(absl::StrCat("columns ", columns[0] + 1, " and ", columns[1] + 1,
                               " are both called ", Quoted(name), "; give the number of one"));
  }
  if (size_t number = 0; absl::SimpleAtoi(name, &number)) {
    if (number >= 1 && number <= sheet.kinds.size()) return number - 1;
    return refuse(
        absl::StrCat("has no column ", number, "; they count from 1 to ", sheet.kinds.size()));
  }
  if (sheet.header.cells.empty()) {
    return refuse("has no header, and so no column " + Quoted(name) + "; give its number, from 1");
  }
  const std::vector<std::string> titles(sheet.header.cells.begin(), sheet.header.cells.end());
  return refuse(UnknownWord("column", name, titles));
}

// Finds whether decimals follow a point or a comma. The column's own cells decide before the other
// columns do, since a file may have been pieced together.
std::optional<char> DecimalMarkIn(const Sheet& sheet, size_t column) {
  for (const SheetRow& row : sheet.rows) {
    if (const auto mark = DecimalMarkOf(row.Cell(column))) return mark;
  }
  const auto marked = [&](const SheetRow& row) {
    return row.Cell(column).find_first_of(".,") != std::string_view::npos;
  };
  if (std::ranges::none_of(sheet.rows, marked)) return std::nullopt;
  for (const SheetRow& row : sheet.rows) {
    for (size_t other = 0; other < sheet.kinds.size(); ++other) {
      if (sheet.kinds[other] != CellKind::kNumber || TitledAsTime(sheet, other)) continue;
      if (const auto mark = DecimalMarkOf(row.Cell(other))) return mark;
    }
  }
  return std::nullopt;
}

// Whether a point in this column may group thousands. A program that writes decimals does not write
// both 950 and 1.200, so a column with both forms is suspect.
bool MayGroupThousands(const Sheet& sheet, size_t column) {
  bool whole = false;
  bool padded = false;
  for (const SheetRow& row : sheet.rows) {
    const std::string_view cell = row.Cell(column);
    const bool point = cell.find('.') != std::string_view::npos;
    whole = whole || (!point && cell.size() == 3);
    padded = padded || (point && cell.ends_with('0'));
  }
  return whole && padded;
}

class ColumnReader {
 public:
  ColumnReader(const Sheet& sheet, size_t column, const scenario::Horizon& horizon)
      : sheet_(sheet),
        column_(column),
        horizon_(horizon),
        mark_(DecimalMarkIn(sheet, column)),
        delimiter_(MayGroupThousands(sheet, column) ? ';' : sheet.delimiter) {}

  // Reads a file without time stamps. It must have a row for each period, since nothing in it says
  // how long a row lasts and any resampling would be a guess.
  absl::StatusOr<std::vector<double>> OneRowAPeriod() const {
    std::span<const SheetRow> rows = sheet_.rows;
    if (NamesSum(rows.back().Cell(0)) && rows.size() > horizon_.periods)
      rows = rows.first(rows.size() - 1);
    if (horizon_.open_ended ? rows.size() < horizon_.periods : rows.size() != horizon_.periods) {
      const auto gap = std::ranges::adjacent_find(
          rows, [](const SheetRow& a, const SheetRow& b) { return b.line > a.line + 1; });
      const bool blank = rows.size() < horizon_.periods && gap != rows.end();
      return ErrorAt(
          sheet_.path, 0,
          absl::StrCat("has ", rows.size(), " rows of values, but periods is ", horizon_.periods,
                       blank ? absl::StrCat(" (line ", gap->line + 1, " is empty)") : "",
                       "; a file without time stamps needs one for each period"));
    }
    return CollectValues([&](int period) -> absl::StatusOr<double> {
      if (period == rows.size()) return absl::OutOfRangeError("the file has ended");
      // In a file of one column, an empty line is a missing value. It is not if the rows must match
      // the horizon exactly and do, or if every other line is empty.
      const bool spaced =
          rows.back().line - rows.front().line == 2 * (std::ssize(rows) - 1) && rows.size() > 2;
      if (period > 0 && rows[period].line > rows[period - 1].line + 1 && sheet_.kinds.size() == 1 &&
          horizon_.open_ended && !spaced) {
        return ErrorAt(sheet_.path, rows[period - 1].line + 1,
                       PeriodLabel(period) + ": the line is empty");
      }
      return Value(rows[period], period);
    });
  }

  // Reads a file with time stamps, weighting each row by how much of the period it covers.
  absl::StatusOr<std::vector<double>> Means(const Timeline& timeline) const {
    for (const SheetRow* row : timeline.skipped) {
      if (KindOfCell(row->Cell(column_)) != CellKind::kNumber) continue;
      return ErrorAt(sheet_.path, row->line,
                     "the clocks skip this time, so the file is in another zone than `timezone`");
    }
    std::vector<Stretch> ahead;
    absl::Time end_of_data = horizon_.Begin(horizon_.periods + horizon_.later);
    for (const Stretch& stretch : timeline.stretches) {
      if (stretch.end <= *horizon_.start || stretch.begin >= end_of_data) continue;
      if (ahead.empty() || stretch.begin >= ahead.back().end) {
        ahead.push_back(stretch);
      } else if (stretch.begin < horizon_.Begin(horizon_.periods)) {
        return Overlap(ahead.back(), stretch);
      } else {
        end_of_data = stretch.begin;
      }
    }
    auto next = ahead.begin();
    return CollectValues([&](int period) -> absl::StatusOr<double> {
      const absl::Time end = horizon_.Begin(period + 1);
      double mean = 0;
      for (absl::Time time = horizon_.Begin(period); time < end;) {
        if (next == ahead.end() || next->begin > time || end > end_of_data) {
          return Gap(timeline, time, period);
        }
        EK_ASSIGN_OR_RETURN(const double value, Value(*next->row, period));
        const absl::Time until = std::min(next->end, end);
        // A running mean keeps equal values exact.
        mean += (value - mean) * absl::FDivDuration(until - time, until - horizon_.Begin(period));
        time = until;
        if (next->end == time) ++next;
      }
      return mean;
    });
  }

 private:
  // Collects `value_of` for each period. A missing value is an error inside the horizon, and beyond
  // it only ends the series.
  template <typename ValueOf>
  absl::StatusOr<std::vector<double>> CollectValues(const ValueOf& value_of) const {
    std::vector<double> values;
    for (int period = 0; period < horizon_.periods + horizon_.later; ++period) {
      const absl::StatusOr<double> value = value_of(period);
      if (!value.ok() && period < horizon_.periods) return value.status();
      if (!value.ok()) break;
      values.push_back(*value);
    }
    return values;
  }

  std::string PeriodLabel(int period) const {
    return absl::StrCat("period ", period,
                        horizon_.start ? " (" + horizon_.Text(horizon_.Begin(period)) + ")" : "");
  }

  absl::StatusOr<double> Value(const SheetRow& row, int period) const {
    if (const size_t width = sheet_.header.cells.size(); width > 0 && row.cells.size() > width) {
      return Within(absl::StrCat(sheet_.path, ":", row.line),
                    WrongCellCount(row.cells.size(), width, sheet_.delimiter));
    }
    const std::string_view cell = row.Cell(column_);
    absl::StatusOr<double> number = ReadCellNumber(cell, mark_, delimiter_);
    if (number.ok() && std::isfinite(*number)) return number;
    std::string rule(number.status().message());
    if (number.ok()) rule = Quoted(cell) + " is not finite";
    if (cell.empty()) rule = "the cell is empty";
    return ErrorAt(sheet_.path, row.line,
                   absl::StrCat("column ", ColumnLabel(sheet_, column_), ", ", PeriodLabel(period),
                                ": ", rule));
  }

  absl::Status Overlap(const Stretch& first, const Stretch& second) const {
    return ErrorAt(
        sheet_.path, second.row->line,
        absl::StrCat(
            horizon_.Text(second.begin), " already has a value, on line ", first.row->line,
            first.end - first.begin >= absl::Hours(23)
                ? "; if another column numbers the hours, write them as times, such as 14:00"
            : horizon_.has_timezone ? ""
                                    : "; if the clocks change then, give the scenario a timezone"));
  }

  absl::Status Gap(const Timeline& timeline, absl::Time time, int period) const {
    const std::vector<Stretch>& all = timeline.stretches;
    const auto next = std::ranges::upper_bound(all, time, {}, &Stretch::begin);
    const std::string missing = "no value for " + PeriodLabel(period);
    if (next == all.begin() || next == all.end()) {
      return ErrorAt(
          sheet_.path, 0,
          absl::StrCat(missing, ": the file runs from ", horizon_.Text(all.front().begin), " to ",
                       horizon_.Text(all.back().end)));
    }
    return ErrorAt(sheet_.path, next->row->line,
                   absl::StrCat(missing, ": there is a gap from ", horizon_.Text((next - 1)->end),
                                " to ", horizon_.Text(next->begin)));
  }

  const Sheet& sheet_;
  size_t column_;
  const scenario::Horizon& horizon_;
  std::optional<char> mark_;
  // The delimiter that ReadCellNumber is told of, which affects how it guesses the decimal mark.
  char delimiter_;
};

}  // namespace

absl::StatusOr<std::vector<double>> ReadColumn(const Sheet& sheet, const std::string& name,
                                               const Timeline& timeline,
                                               const scenario::Horizon& horizon) {
  EK_ASSIGN_OR_RETURN(const size_t column, FindColumn(sheet, name));
  const ColumnReader reader(sheet, column, horizon);
  return timeline.stretches.empty() ? reader.OneRowAPeriod() : reader.Means(timeline);
}

}  // namespace evenkeel::formats
