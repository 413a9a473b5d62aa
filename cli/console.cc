#include "cli/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval(100);
constexpr std::string_view kEraseLine = "\r\x1b[K";

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

absl::Status Print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) {
    return absl::OkStatus();
  }
  return absl::UnavailableError(
      absl::StrCat("cannot write to standard output: ", std::strerror(errno)));
}

void Warn(std::string_view message) { std::cerr << "evenkeel: " + Printable(message) + "\n"; }

std::string Columns(const Rows& rows, unsigned right) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], DisplayWidth(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - DisplayWidth(row[i]), ' ');
      const std::string cell = Printable(row[i]);
      line += (i < 32 && (right >> i & 1) != 0 ? padding + cell : cell + padding) + "  ";
    }
    absl::StripTrailingAsciiWhitespace(&line);
    text += line + "\n";
  }
  return text;
}

size_t RowsShown(size_t rows) { return rows <= 30 ? rows : 15; }

std::string Section(const std::vector<std::string>& heading, Rows rows) {
  if (rows.empty()) return "";
  const size_t more = rows.size() - RowsShown(rows.size());
  rows.resize(rows.size() - more);
  rows.insert(rows.begin(), heading);
  return absl::StrCat("\n", Columns(rows),
                      more > 0 ? absl::StrCat("... and ", more, " more; --json gives all\n") : "");
}

ProgressLine::ProgressLine()
    : terminal_(isatty(STDERR_FILENO) != 0),
      start_(Clock::now()),
      next_(start_ + kRedrawInterval) {}

void ProgressLine::Show(const math::Progress& progress) {
  if (!Due()) return;
  std::string text = absl::StrFormat("%.1f s  %d steps  %d sweeps",
                                     std::chrono::duration<double>(Clock::now() - start_).count(),
                                     progress.steps, progress.sweeps);
  if (progress.objective) absl::StrAppendFormat(&text, "  cost %.9g", *progress.objective);
  if (progress.gap) absl::StrAppendFormat(&text, "  gap %.1e", *progress.gap);
  Show(text);
}

void ProgressLine::Show(std::string_view text) {
  if (!Due()) return;
  // A line that wraps cannot be erased.
  std::cerr << std::string(kEraseLine) + Printable(text.substr(0, TerminalWidth() - 1));
  drawn_ = true;
  next_ = Clock::now() + kRedrawInterval;
}

void ProgressLine::Clear() {
  if (drawn_) std::cerr << kEraseLine;
  drawn_ = false;
}

}  // namespace evenkeel::cli
