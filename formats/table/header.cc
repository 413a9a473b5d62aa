#include "formats/table/header.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_replace.h"
#include "formats/table/cell_number.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {

std::optional<Header> FindHeader(std::string_view text, std::span<const std::string> known) {
  constexpr int kMostLinesAbove = 100;
  std::optional<Header> best;
  size_t best_score = 0;
  for (int line = 1; line <= kMostLinesAbove + 1 && !text.empty() && best_score < 2; ++line) {
    const std::string lower = Folded(TakeLine(text));
    for (const char delimiter : {',', ';', '\t', '|'}) {
      RowReader row(lower, delimiter);
      if (!row.Next() || std::ranges::count(row.cells(), known.front()) == 0) continue;
      const size_t score = std::ranges::count_if(
          row.cells(), [&](std::string_view cell) { return std::ranges::count(known, cell) > 0; });
      if (score <= best_score) continue;
      best_score = score;
      best = Header{{row.cells().begin(), row.cells().end()}, delimiter, line, text};
    }
  }
  return best;
}

bool HoldsOnlyWords(const Header& header, size_t column) {
  for (RowReader rows = header.Rows(); rows.Next();) {
    if (column >= rows.cells().size()) continue;
    // "70 MW", "70MW" and "$30" are meant as numbers.
    const std::string bare = absl::StrReplaceAll(Folded(rows.cells()[column]), {{"$", ""},
                                                                                {"€", ""},
                                                                                {"£", ""},
                                                                                {"¥", ""},
                                                                                {"%", " "},
                                                                                {"kw", " "},
                                                                                {"mw", " "},
                                                                                {"gw", " "},
                                                                                {"\u00A0", " "},
                                                                                {"\u202F", " "}});
    const std::string_view cell = Trim(bare);
    const std::string_view first_word = cell.substr(0, cell.find(' '));
    if (ParseCellNumber(first_word, '.') || ParseCellNumber(first_word, ',')) return false;
  }
  return true;
}

bool NamesSum(std::string_view name) {
  constexpr auto kWords = std::to_array<std::string_view>(
      {"total",     "totals", "grand",  "subtotal", "sum",    "all",  "summe", "gesamt",
       "insgesamt", "somme",  "totaal", "totale",   "totalt", "suma", "summa", "razem",
       "celkem",    "итого",  "всего",  "合计",     "合計",   "总计"});
  return std::ranges::count(kWords, Folded(name.substr(0, name.find_first_of(" :(")))) > 0;
}

}  // namespace evenkeel::formats
