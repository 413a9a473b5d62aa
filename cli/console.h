// Text for a terminal: tables, warnings and the progress line. Results go to standard output, and
// progress and warnings to standard error.

#ifndef EVENKEEL_CLI_CONSOLE_H_
#define EVENKEEL_CLI_CONSOLE_H_

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "problems/facts.h"
#include "solver/allocation/solve.h"

namespace evenkeel::cli {

// Results word their numbers as the description of an input does.
using problems::Amount;
using problems::Amounts;
using problems::Count;

// The cells of a table.
using Rows = std::vector<std::vector<std::string>>;

// Writes to standard output and flushes it. A full disk or a closed pipe is an error.
absl::Status Print(std::string_view text);

// Writes "evenkeel: <message>" to standard error, with any terminal escapes made harmless.
void Warn(std::string_view message);

// One line for each row, with the cells padded into columns. `right` has bit i set where column i
// is aligned to the right.
std::string Columns(const Rows& rows, unsigned right = 0);

// How many of a table's rows to print, so that it fits a screen.
size_t RowsShown(size_t rows);

// An empty line and a table that is cut to fit a screen. Nothing if there are no rows.
std::string Section(const std::vector<std::string>& heading, Rows rows);

// One line on standard error that is rewritten in place. It stays silent where that is no terminal,
// and for work that ends at once.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { Clear(); }

  // Cheap enough to call often: it draws ten times a second at most.
  void Show(const math::Progress& progress);
  void Show(std::string_view text);
  // Call it before printing anything else.
  void Clear();

 private:
  using Clock = std::chrono::steady_clock;

  bool Due() const { return terminal_ && Clock::now() >= next_; }

  bool terminal_;
  bool drawn_ = false;
  Clock::time_point start_;
  Clock::time_point next_;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_CONSOLE_H_
