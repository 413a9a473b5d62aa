#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "formats/data/classes.h"
#include "formats/data/readers.h"
#include "formats/table/cell_number.h"
#include "formats/table/header.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

bool IsOneOf(std::string_view cell, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words, [&](const char* word) {
    return absl::EqualsIgnoreCase({cell.data(), cell.size()}, word);
  });
}

bool IsMissingCell(std::string_view cell) {
  return IsOneOf(cell, {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "?"});
}

std::vector<std::string> CellsOfLine(std::string_view text, int line, char delimiter) {
  while (--line > 0) TakeLine(text);
  RowReader reader(text, delimiter);
  reader.Next();
  return {reader.cells().begin(), reader.cells().end()};
}

// The first line, split at whatever gives the most cells.
Header FirstLineAsHeader(std::string_view text) {
  Header header;
  for (const char delimiter : {',', ';', '\t'}) {
    std::vector<std::string> titles = CellsOfLine(text, 1, delimiter);
    if (titles.size() > header.titles.size()) header = {std::move(titles), delimiter, 1, text};
  }
  TakeLine(header.body);
  return header;
}

class DataTableReader {
 public:
  DataTableReader(const std::string& path, const DataOptions& options, scenario::FitData& file)
      : path_(path), options_(options), file_(file), classes_(options) {}

  absl::Status Read(std::string_view text) {
    EK_RETURN_IF_ERROR(FindLabel(text));
    EK_RETURN_IF_ERROR(FindFeatures());
    FindDecimalMark();
    // The transpose is built first, so each row of the table becomes a column here.
    math::SparseMatrix by_rows = {.row_count = static_cast<int>(columns_.size())};
    RowReader rows = header_.Rows();
    while (rows.Next()) {
      if (rows.cells().size() != headings_.size() && rows.cells()[0].starts_with('#')) continue;
      const absl::Status status = AddRow(rows.cells(), by_rows);
      if (!status.ok()) return ErrorAt(path_, rows.line(), std::string(status.message()));
    }
    if (rows.broken())
      return ErrorAt(path_, rows.line(), "a quote is not closed where its cell ends");
    if (by_rows.column_count() == 0)
      return ErrorAt(path_, header_.line, "no rows follow the header");
    file_.dataset.matrix = by_rows.Transposed();
    if (options_.schema.loss() != v1::LOSS_LOGISTIC) return absl::OkStatus();
    const absl::Status classes = classes_.Finish(file_.dataset.labels, file_.schema);
    return classes.ok() ? classes : Within(path_, classes);
  }

 private:
  absl::Status HeaderError(const std::string& rule) const {
    return ErrorAt(path_, header_.line, rule);
  }

  absl::Status FindLabel(std::string_view text) {
    const v1::Schema& known = options_.schema;
    const std::string label = known.label().empty() ? "label" : known.label();
    std::optional<Header> header = FindHeader(text, std::vector{Folded(label)});
    if (!header && !known.features().empty()) {
      header = FindHeader(text, std::vector{Folded(known.features(0))});
    }
    header_ = header ? *header : FirstLineAsHeader(text);
    headings_ = CellsOfLine(text, header_.line, header_.delimiter);
    for (int column = 0; column < headings_.size(); ++column) {
      folded_places_.emplace(Folded(headings_[column]), column);
      if (headings_[column].empty() || places_.emplace(headings_[column], column).second) continue;
      return HeaderError(
          absl::StrCat("the heading ", Quoted(headings_[column]), " is given twice"));
    }
    label_ = Find(label);
    if (label_) file_.schema.set_label(headings_[*label_]);
    const bool numbers = std::ranges::all_of(
        headings_, [](const std::string& cell) { return ParseCellNumber(cell, '.').has_value(); });
    if (label_ || (options_.predicting && (!numbers || header))) return absl::OkStatus();
    return HeaderError(numbers ? "a table needs a header that names its columns, and LIBSVM text "
                                 "needs index:value"
                               : absl::StrCat(UnknownWord("column", label, headings_),
                                              "; name the labels' column with label or --label"));
  }

  std::optional<int> Find(const std::string& heading) const {
    if (const auto exact = places_.find(heading); exact != places_.end()) return exact->second;
    const auto alike = folded_places_.find(Folded(heading));
    return alike == folded_places_.end() ? std::nullopt : std::optional(alike->second);
  }

  absl::Status FindFeatures() {
    for (const std::string& heading : options_.schema.features()) {
      const std::optional<int> column = Find(heading);
      if (!column) return HeaderError(absl::StrCat("the column ", Quoted(heading), " is missing"));
      columns_.push_back(*column);
    }
    std::vector<bool> used(headings_.size());
    for (const int column : columns_) used[column] = true;
    for (int column = 0; column < headings_.size(); ++column) {
      if (column == label_ || used[column]) continue;
      const std::string& heading = headings_[column];
      // pandas and R write row numbers under an empty heading.
      const bool unnamed = heading.empty() || heading == "Unnamed: 0";
      if (!unnamed && options_.schema.features().empty()) {
        columns_.push_back(column);
        file_.schema.add_features(heading);
      } else if (!unnamed || !HoldsOnlyWords(header_, column)) {
        file_.notes.push_back(absl::StrCat(path_, ": column ",
                                           unnamed ? absl::StrCat(column + 1, " has no heading")
                                                   : Quoted(heading) + " is not among the features",
                                           ", and is left out."));
      }
    }
    if (options_.feature_count.value_or(columns_.size()) == columns_.size())
      return absl::OkStatus();
    return HeaderError(absl::StrCat("the table has ", columns_.size(), " features, not ",
                                    *options_.feature_count));
  }

  void FindDecimalMark() {
    for (RowReader rows = header_.Rows(); !decimal_mark_ && rows.Next();) {
      for (const std::string_view cell : rows.cells()) {
        if (!decimal_mark_) decimal_mark_ = DecimalMarkOf(cell);
      }
    }
  }

  absl::StatusOr<double> Number(std::string_view cell, int column) const {
    absl::StatusOr<double> number = ReadCellNumber(cell, decimal_mark_, header_.delimiter);
    if (number.ok() && std::abs(*number) <= scenario::kLargestDatum) return number;
    if (IsOneOf(cell, {"true", "false"})) return IsOneOf(cell, {"true"}) ? 1 : 0;
    if (number.ok() || IsMissingCell(cell)) {
      number = absl::InvalidArgumentError("the value " + NotADatum(cell));
    }
    return Within("column " + Quoted(headings_[column]), number.status());
  }

  absl::Status AddRow(std::span<const std::string_view> cells, math::SparseMatrix& by_rows) {
    // A spreadsheet may end any line with more or fewer empty cells.
    const auto filled = [](const auto& all) {
      size_t size = all.size();
      while (size > 0 && all[size - 1].empty()) --size;
      return size;
    };
    if (cells.size() < filled(headings_) || filled(cells) > headings_.size()) {
      return WrongCellCount(cells.size(), headings_.size(), header_.delimiter);
    }
    for (int feature = 0; feature < columns_.size(); ++feature) {
      EK_ASSIGN_OR_RETURN(const double value, Number(cells[columns_[feature]], columns_[feature]));
      if (value != 0) by_rows.Add(feature, value);
    }
    by_rows.EndColumn();
    if (!label_) return absl::OkStatus();
    const std::string_view cell = cells[*label_];
    absl::StatusOr<double> label = Number(cell, *label_);
    if (options_.schema.loss() == v1::LOSS_LOGISTIC && !IsMissingCell(cell)) {
      const bool word = !label.ok() || IsOneOf(cell, {"true", "false"});
      label = classes_.Enter(word ? std::string(cell) : NumberText(*label));
    }
    if (label.ok()) file_.dataset.labels.push_back(*label);
    return label.status();
  }

  const std::string& path_;
  const DataOptions& options_;
  scenario::FitData& file_;
  ClassCollector classes_;
  Header header_;
  // The headings as they are written, and the column of each.
  std::vector<std::string> headings_;
  absl::flat_hash_map<std::string, int> places_;
  absl::flat_hash_map<std::string, int> folded_places_;
  std::optional<int> label_;
  // For each feature, its column in the table.
  std::vector<int> columns_;
  std::optional<char> decimal_mark_;
};

}  // namespace

absl::Status ReadDataTable(const std::string& path, std::string_view text,
                           const DataOptions& options, scenario::FitData& file) {
  if (options.schema.has_first_index() && !options.predicting) {
    file.notes.push_back(path + " is a table, so first_index is not used.");
    file.schema.clear_first_index();
  }
  return DataTableReader(path, options, file).Read(text);
}

}  // namespace evenkeel::formats
