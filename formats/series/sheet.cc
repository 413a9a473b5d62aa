#include "formats/series/sheet.h"

#include <algorithm>
#include <array>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "formats/table/cell_number.h"
#include "formats/table/rows.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/stamp.h"

namespace evenkeel::formats {
namespace {

// How many rows are sampled to decide the delimiter, the header and the kinds of the columns.
constexpr size_t kSampledRows = 200;
constexpr size_t kMostSheetCells = 20'000'000;
constexpr size_t kMostSheetColumns = 20'000;

bool IsDatum(std::string_view cell) {
  const CellKind kind = KindOfCell(cell);
  return kind != CellKind::kEmpty && kind != CellKind::kWords;
}

bool HasData(const SheetRow& row) { return std::ranges::any_of(row.cells, IsDatum); }

size_t FilledCells(const SheetRow& row) {
  return row.cells.size() - std::ranges::count(row.cells, std::string_view());
}

// Commas also occur inside numbers and dates, so a comma is the delimiter only if no other mark
// fits.
char FindDelimiter(std::string_view text) {
  const auto score = [&](char delimiter) {
    size_t split = 0;
    RowReader rows(text, delimiter);
    for (size_t i = 0; i < kSampledRows && rows.Next(); ++i) {
      split += rows.cells().size() > 1 && std::ranges::any_of(rows.cells(), IsDatum) ? 1 : 0;
    }
    return split;
  };
  const size_t commas = score(',');
  for (const char delimiter : {';', '\t', '|'}) {
    if (2 * score(delimiter) > commas) return delimiter;
  }
  return ',';
}

absl::Status SplitRows(Sheet& sheet) {
  const std::string_view text = sheet.texts.front();
  sheet.rows.clear();
  size_t cells = 0;
  RowReader reader(text, sheet.delimiter);
  while (reader.Next()) {
    cells += reader.cells().size();
    if (cells > kMostSheetCells || reader.cells().size() > kMostSheetColumns) {
      return ErrorAt(sheet.path, reader.line(),
                     absl::StrCat("a file of series may have ", kMostSheetCells, " cells and ",
                                  kMostSheetColumns, " columns at most"));
    }
    SheetRow row = {reader.line(), {reader.cells().begin(), reader.cells().end()}};
    while (row.cells.back().empty()) row.cells.pop_back();
    for (std::string_view& cell : row.cells) {
      // A cell with a quote in it was unescaped into the reader's buffer, so it needs a copy.
      if (cell.find('"') != cell.npos) cell = sheet.texts.emplace_back(cell);
    }
    sheet.rows.push_back(std::move(row));
  }
  if (!reader.broken()) return absl::OkStatus();
  return ErrorAt(sheet.path, reader.line(), "a quoted cell does not end with its quote");
}

std::vector<CellKind> ColumnKinds(std::span<const SheetRow> rows) {
  std::vector<std::map<CellKind, int>> counts;
  // The sample is spread over the whole file, since a column may begin late.
  const size_t stride = rows.size() / kSampledRows + 1;
  for (size_t i = 0; i < rows.size(); i += stride) {
    if (!HasData(rows[i])) continue;
    counts.resize(std::max(counts.size(), rows[i].cells.size()));
    for (size_t column = 0; column < rows[i].cells.size(); ++column) {
      const CellKind kind = KindOfCell(rows[i].cells[column]);
      if (kind != CellKind::kEmpty) counts[column][kind] += kind == CellKind::kPlaceholder ? 0 : 1;
    }
  }
  std::vector<CellKind> kinds;
  for (const auto& count : counts) {
    const auto most = std::ranges::max_element(count, {}, [](auto entry) { return entry.second; });
    kinds.push_back(count.empty() ? CellKind::kEmpty : most->first);
  }
  return kinds;
}

// Returns the index of the first row of data. It is not simply the first with a number or a date,
// since lines above the header may hold those too, as in "Meter;4711".
size_t FirstDataRow(std::span<const SheetRow> rows) {
  const std::vector<CellKind> kinds = ColumnKinds(rows);
  const size_t stamps = std::ranges::find(kinds, CellKind::kStamp) - kinds.begin();
  const auto is_data = [&](const SheetRow& row) {
    if (stamps == kinds.size()) return HasData(row);
    const CellKind kind = KindOfCell(row.Cell(stamps));
    return kind == CellKind::kStamp || kind == CellKind::kOddStamp;
  };
  size_t first = std::ranges::find_if(rows, is_data) - rows.begin();
  const size_t filled = first < rows.size() ? FilledCells(rows[rows.size() / 2]) : 0;
  constexpr size_t kMostRemarks = 20;
  for (size_t i = first; i < std::min(first + kMostRemarks, (rows.size() + 1) / 2); ++i) {
    const bool titles = FilledCells(rows[i]) >= std::max<size_t>(filled, 2) && !HasData(rows[i]);
    // A header that was seen before belongs to a second page, and does not start the data.
    const auto same = [&](const SheetRow& row) { return row.cells == rows[i].cells; };
    if (titles && std::ranges::none_of(rows.first(i), same)) {
      return std::ranges::find_if(rows.subspan(i), is_data) - rows.begin();
    }
  }
  return first;
}

// Splits the text at the sheet's delimiter, and sorts the rows into the header and the data.
absl::Status Arrange(Sheet& sheet) {
  EK_RETURN_IF_ERROR(SplitRows(sheet));
  const auto first = sheet.rows.begin() + static_cast<ptrdiff_t>(FirstDataRow(sheet.rows));
  sheet.above.assign(sheet.rows.begin(), first);
  sheet.rows.erase(sheet.rows.begin(), first);
  while (!sheet.rows.empty() && !HasData(sheet.rows.back())) sheet.rows.pop_back();
  if (sheet.rows.empty()) {
    return ErrorAt(sheet.path, 0,
                   "found no numbers; cells hold no units, and are separated by commas, "
                   "semicolons, tabs or bars");
  }
  sheet.kinds = ColumnKinds(sheet.rows);
  sheet.header = {};
  for (const SheetRow& row : sheet.above) {
    // One cell above several columns is the table's title, not its header.
    if (row.cells.size() == 1 && sheet.kinds.size() > 1) continue;
    if (std::min(FilledCells(row), sheet.kinds.size()) + 1 >= sheet.kinds.size() &&
        (FilledCells(row) >= std::min(FilledCells(sheet.header), sheet.kinds.size()) ||
         row.cells.size() > sheet.header.cells.size())) {
      sheet.header = row;
    }
  }
  return absl::OkStatus();
}

// Whether each row that was split at a comma could instead be one number with a decimal comma.
bool MayBeOneColumn(const Sheet& sheet) {
  if (sheet.delimiter != ',' || sheet.kinds.size() != 2 || sheet.header.cells.size() > 1) {
    return false;
  }
  return std::ranges::all_of(sheet.rows, [](const SheetRow& row) {
    if (row.cells.size() != 2) return row.cells.size() == 1;
    return KindOfCell(std::string(row.cells[0]) + "," + std::string(row.cells[1])) ==
           CellKind::kNumber;
  });
}

// Whether the first column numbers the rows, from 0 or from 1.
bool CountsRows(std::span<const SheetRow> rows) {
  const size_t first = rows.front().Cell(0) == "1" ? 1 : 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].Cell(0) != absl::StrCat(first + i)) return false;
  }
  return true;
}

}  // namespace

CellKind KindOfCell(std::string_view cell) {
  constexpr auto kPlaceholders = std::to_array<std::string_view>(
      {"-", "--", "–", "—", "?", "na", "n/a", "n/e", "nan", "null", "none", "#n/a", "#nv"});
  if (cell.empty()) return CellKind::kEmpty;
  if (ParseCellNumber(cell, '.') || ParseCellNumber(cell, ',')) return CellKind::kNumber;
  if (scenario::ParseStamps(cell)) return CellKind::kStamp;
  // This matches a spreadsheet's error values, such as #DIV/0!.
  if (cell.starts_with('#') && (cell.ends_with('!') || cell == "#NAME?") &&
      cell.find(' ') == cell.npos) {
    return CellKind::kPlaceholder;
  }
  if (std::ranges::count(kPlaceholders, absl::AsciiStrToLower(std::string(cell))) > 0) {
    return CellKind::kPlaceholder;
  }
  const auto marks = std::ranges::count_if(cell, [](char c) { return c == '-' || c == '/'; });
  const bool shaped = marks > 1 || std::ranges::count(cell, '.') > 1 || cell.find(':') != cell.npos;
  return shaped && absl::ascii_isdigit(cell.front()) ? CellKind::kOddStamp : CellKind::kWords;
}

std::string Sheet::Title(size_t column) const {
  std::string title;
  char last = ' ';
  for (const char letter : header.Cell(column)) {
    if (absl::ascii_islower(std::exchange(last, letter)) && absl::ascii_isupper(letter))
      title += ' ';
    title += absl::ascii_tolower(letter);
  }
  return title;
}

absl::StatusOr<std::unique_ptr<const Sheet>> ReadSheet(const std::string& path, int column,
                                                       std::vector<std::string>& notes) {
  auto sheet = std::make_unique<Sheet>();
  sheet->path = path;
  EK_ASSIGN_OR_RETURN(sheet->texts.emplace_back(), ReadText(path, &notes));
  sheet->delimiter = FindDelimiter(sheet->texts.front());
  EK_RETURN_IF_ERROR(Arrange(*sheet));
  if (column > 1 || !MayBeOneColumn(*sheet)) return sheet;
  const auto split = [](const SheetRow& row) { return row.cells.size() == 2; };
  if (sheet->above.empty() && std::ranges::all_of(sheet->rows, split) &&
      (column == 1 || CountsRows(sheet->rows))) {
    return ErrorAt(path, sheet->rows.front().line,
                   "the comma is ambiguous: it may mark decimals, or separate two columns; add a "
                   "header that names each column");
  }
  sheet->delimiter = ';';
  EK_RETURN_IF_ERROR(Arrange(*sheet));
  return sheet;
}

}  // namespace evenkeel::formats
