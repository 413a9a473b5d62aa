#include "formats/table/rows.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {

bool RowReader::Next() {
  while (!rest_.empty()) {
    cells_.clear();
    unescaped_.clear();
    line_ = next_line_++;
    for (bool more = true; more;) {
      while (rest_.starts_with(' ')) rest_.remove_prefix(1);
      cells_.push_back(Trim(rest_.starts_with('"') ? TakeQuoted() : TakePlain()));
      if (broken_) return false;
      more = rest_.starts_with(delimiter_);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    if (!std::ranges::all_of(cells_, &std::string_view::empty)) return true;
  }
  return false;
}

std::string_view RowReader::TakePlain() {
  size_t size = 0;
  while (size < rest_.size() && rest_[size] != delimiter_ && rest_[size] != '\n') ++size;
  const std::string_view cell = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return cell;
}

std::string_view RowReader::TakeQuoted() {
  size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_.substr(end).starts_with("\"\"")) {
    end = rest_.find('"', end + 2);
  }
  if (end == std::string_view::npos) {
    broken_ = true;
    return {};
  }
  const std::string_view cell = rest_.substr(1, end - 1);
  rest_.remove_prefix(end + 1);
  next_line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  broken_ = !Trim(TakePlain()).empty();
  if (cell.find('"') == std::string_view::npos) return cell;
  return unescaped_.emplace_back(absl::StrReplaceAll(std::string(cell), {{"\"\"", "\""}}));
}

std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

absl::Status WrongCellCount(size_t cells, size_t columns, char delimiter) {
  const bool commas = cells > columns && delimiter == ',';
  return absl::InvalidArgumentError(
      absl::StrCat("the row has ", cells, cells == 1 ? " cell" : " cells", ", but the header has ",
                   columns, commas ? "; a cell that holds a comma needs quotes" : ""));
}

}  // namespace evenkeel::formats
