#include "formats/table/generators.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "formats/table/cell_number.h"
#include "formats/table/header.h"
#include "formats/table/rows.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

std::vector<std::string> ColumnNames() {
  return {"name", "min", "max", "quadratic", "linear", "constant"};
}

// Reads every row into the same message, because a million messages would not fit in memory.
class TableReader {
 public:
  TableReader(Header header, AgentSink& sink) : header_(std::move(header)), sink_(sink) {}

  absl::Status Read() {
    EK_RETURN_IF_ERROR(BindColumns());
    decimal_mark_ = FindDecimalMark();
    sink_.Reserve(std::ranges::count(header_.body, '\n') + 1);
    RowReader rows = header_.Rows();
    while (rows.Next()) {
      const absl::Status status = ReadRow(rows.cells());
      if (!status.ok()) return ErrorAt(sink_.name(), rows.line(), std::string(status.message()));
      EK_RETURN_IF_ERROR(sink_.Add(agent_, rows.line(), nullptr));
    }
    if (!rows.broken()) return absl::OkStatus();
    return ErrorAt(sink_.name(), rows.line(), "a quoted cell does not end with its quote");
  }

 private:
  struct Column {
    size_t index;
    v1::Series* series;
    // The sum of the column so far, by which a row of totals is recognised.
    double sum = 0;
  };

  v1::Series* SeriesOf(const std::string& title) {
    v1::Generator& generator = *agent_.mutable_generator();
    if (title == "min") return generator.mutable_min();
    if (title == "max") return generator.mutable_max();
    if (title == "quadratic") return generator.mutable_cost()->mutable_quadratic();
    if (title == "linear") return generator.mutable_cost()->mutable_linear();
    if (title == "constant") return generator.mutable_cost()->mutable_constant();
    return nullptr;
  }

  absl::Status BindColumns() {
    std::vector<std::string>& titles = header_.titles;
    while (titles.back().empty()) titles.pop_back();
    // Each unknown column costs a pass over the table.
    constexpr size_t kMostColumns = 200;
    if (titles.size() > kMostColumns) {
      return HeaderError(absl::StrCat("there are more than ", kMostColumns, " columns"));
    }
    for (size_t i = 0; i < titles.size(); ++i) {
      // A first column without a title holds the row numbers of pandas or R.
      if (titles[i].empty()) {
        if (i > 0) untitled_.push_back(i);
      } else if (std::ranges::count(titles, titles[i]) > 1) {
        return HeaderError("the column " + Quoted(titles[i]) + " is given twice");
      } else if (v1::Series* series = SeriesOf(titles[i])) {
        numbers_.push_back({i, series});
      } else if (titles[i] == "name") {
        name_ = i;
      } else if (HoldsOnlyWords(header_, i)) {
        sink_.notes().push_back("The column " + Quoted(titles[i]) +
                                " holds no numbers and is ignored.");
      } else {
        return HeaderError(UnknownWord("column", titles[i], ColumnNames()));
      }
    }
    return absl::OkStatus();
  }

  absl::Status HeaderError(const std::string& rule) const {
    return ErrorAt(sink_.name(), header_.line, rule);
  }

  // One table has one decimal mark, so the first cell that shows it settles all the others.
  std::optional<char> FindDecimalMark() const {
    for (RowReader rows = header_.Rows(); rows.Next();) {
      for (const Column& column : numbers_) {
        if (column.index >= rows.cells().size()) continue;
        if (const auto mark = DecimalMarkOf(rows.cells()[column.index])) return mark;
      }
    }
    return std::nullopt;
  }

  absl::Status CheckShape(std::span<const std::string_view> cells) const {
    const size_t columns = header_.titles.size();
    if (cells.size() < columns ||
        !std::ranges::all_of(cells.subspan(columns), &std::string_view::empty)) {
      return WrongCellCount(cells.size(), columns, header_.delimiter);
    }
    for (const size_t index : untitled_) {
      if (cells[index].empty()) continue;
      return absl::InvalidArgumentError(Quoted(cells[index]) + " is in a column without a title");
    }
    return absl::OkStatus();
  }

  absl::Status ReadRow(std::span<const std::string_view> cells) {
    EK_RETURN_IF_ERROR(CheckShape(cells));
    agent_.mutable_name()->assign(cells[name_]);
    bool filled = numbers_.empty();
    bool sums = false;
    for (auto& [index, series, sum] : numbers_) {
      series->clear_values();
      if (cells[index].empty()) continue;
      const absl::StatusOr<double> number =
          ReadCellNumber(cells[index], decimal_mark_, header_.delimiter);
      if (!number.ok()) {
        return Within(AgentLabel(agent_.name()), Within(header_.titles[index], number.status()));
      }
      series->add_values(*number);
      filled = true;
      sums = sums || (sum != 0 && std::abs(*number - sum) <= 0.01 * std::abs(sum));
      sum += *number;
    }
    if (sums && NamesSum(agent_.name())) {
      return absl::InvalidArgumentError(AgentLabel(agent_.name()) +
                                        ": the row adds up those above it; remove it");
    }
    if (filled) return absl::OkStatus();
    // A remark under the table would otherwise supply the whole total for free.
    return absl::InvalidArgumentError(AgentLabel(agent_.name()) +
                                      ": the row has no numbers; fill in one, or remove the row");
  }

  Header header_;
  AgentSink& sink_;
  v1::Agent agent_;
  size_t name_ = 0;
  std::vector<Column> numbers_;
  std::vector<size_t> untitled_;
  std::optional<char> decimal_mark_;
};

}  // namespace

absl::Status ReadGenerators(std::string_view text, bool lacks_total, AgentSink& sink) {
  std::optional<Header> header = FindHeader(text, ColumnNames());
  if (!header) {
    return ErrorAt(
        sink.name(), 1,
        "found no header with the column \"name\", such as name,min,max,quadratic,linear");
  }
  if (lacks_total) {
    return ErrorAt(sink.name(), 0, "a table does not say what the generators share; give --total");
  }
  EK_RETURN_IF_ERROR(sink.Begin({}));
  return TableReader(*std::move(header), sink).Read();
}

}  // namespace evenkeel::formats
