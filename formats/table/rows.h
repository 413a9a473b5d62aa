// Splits delimited text into rows of cells, as RFC 4180 and spreadsheets write it.

#ifndef EVENKEEL_FORMATS_TABLE_ROWS_H_
#define EVENKEEL_FORMATS_TABLE_ROWS_H_

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace evenkeel::formats {

class RowReader {
 public:
  // `text` must outlive the reader. With a space as the delimiter, a run of them counts as one.
  RowReader(std::string_view text, char delimiter, int first_line = 1)
      : rest_(text), delimiter_(delimiter), next_line_(first_line) {}

  // Moves to the next row that has something in it. False at the end, or at a broken quote.
  bool Next();

  // The row's cells, trimmed and without their quotes. They are valid until the next row.
  std::span<const std::string_view> cells() const { return cells_; }
  // The line on which the row starts.
  int line() const { return line_; }
  // Whether the row has a quote that is not closed, or text after a closing quote.
  bool broken() const { return broken_; }

 private:
  std::string_view TakePlain();
  std::string_view TakeQuoted();

  std::string_view rest_;
  char delimiter_;
  int next_line_;
  int line_ = 0;
  bool broken_ = false;
  std::vector<std::string_view> cells_;
  // The cells of this row that had doubled quotes.
  std::deque<std::string> unescaped_;
};

// Takes one line off the front of `text`, and returns it without its end.
std::string_view TakeLine(std::string_view& text);

// The complaint about a row that does not fit its header.
absl::Status WrongCellCount(size_t cells, size_t columns, char delimiter);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_ROWS_H_
