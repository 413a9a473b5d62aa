#include "formats/data/join.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "formats/data/classes.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

// Reads the files, all counting their features from the same index. `joined` is given the first
// one's schema and all notes.
absl::StatusOr<std::vector<scenario::FitData>> ReadParts(std::span<const std::string> paths,
                                                         DataOptions options, bool same_columns,
                                                         scenario::FitData& joined) {
  std::vector<scenario::FitData> parts;
  for (const std::string& path : paths) {
    EK_ASSIGN_OR_RETURN(scenario::FitData part, ReadDataFile(path, options));
    if (parts.empty()) joined.schema = part.schema;
    if (part.schema.has_first_index() != joined.schema.has_first_index()) {
      return ErrorAt(path, 0, "the agents' files must be all LIBSVM text or all CSV");
    }
    if (same_columns) *options.schema.mutable_features() = part.schema.features();
    if (part.schema.first_index() < joined.schema.first_index()) joined.schema.set_first_index(0);
    joined.notes.insert(joined.notes.end(), part.notes.begin(), part.notes.end());
    parts.push_back(std::move(part));
  }
  for (scenario::FitData& part : parts) {
    if (part.schema.first_index() == joined.schema.first_index()) continue;
    std::vector<size_t>& starts = part.dataset.matrix.starts;
    starts.insert(starts.begin(), 0);
  }
  return parts;
}

int MostColumns(const std::vector<scenario::FitData>& parts) {
  int most = 0;
  for (const scenario::FitData& part : parts) most = std::max(most, part.dataset.feature_count());
  return most;
}

math::SparseColumn ColumnOrNone(const scenario::FitData& part, int j) {
  return j < part.dataset.feature_count() ? part.dataset.matrix.column(j) : math::SparseColumn();
}

absl::Status CheckSameRows(const math::Dataset& first, const std::string& first_path,
                           const math::Dataset& other, const std::string& path) {
  if (other.row_count() != first.row_count()) {
    return ErrorAt(path, 0,
                   absl::StrCat("has ", other.row_count(), " rows, but ", first_path, " has ",
                                first.row_count()));
  }
  const auto differs = std::ranges::mismatch(other.labels, first.labels).in1;
  if (differs == other.labels.end()) return absl::OkStatus();
  return ErrorAt(path, 0,
                 absl::StrCat("the label of row ", differs - other.labels.begin() + 1,
                              " differs from that in ", first_path));
}

}  // namespace

absl::StatusOr<scenario::FitData> JoinRows(std::span<const std::string> paths,
                                           const DataOptions& options,
                                           std::vector<int>& row_counts) {
  scenario::FitData joined;
  DataOptions partial = options;
  partial.partial = true;
  EK_ASSIGN_OR_RETURN(const std::vector<scenario::FitData> parts,
                      ReadParts(paths, partial, true, joined));
  auto& [matrix, labels] = joined.dataset;
  const bool logistic = options.schema.loss() == v1::LOSS_LOGISTIC;
  ClassCollector classes(options);
  for (size_t i = 0; i < parts.size(); ++i) {
    row_counts.push_back(parts[i].dataset.row_count());
    for (const double label : parts[i].dataset.labels) {
      const absl::StatusOr<int> number =
          logistic ? classes.Enter(parts[i].schema.classes(label > 0 ? 1 : 0)) : 0;
      if (!number.ok()) return Within(paths[i], number.status());
      labels.push_back(logistic ? *number : label);
    }
  }
  if (logistic) {
    const absl::Status status = classes.Finish(labels, joined.schema);
    if (!status.ok()) return Within("the agents' files", status);
  }
  matrix.row_count = static_cast<int>(labels.size());
  for (int j = 0, count = MostColumns(parts); j < count; ++j) {
    int first_row = 0;
    for (const scenario::FitData& part : parts) {
      const auto [rows, values, size] = ColumnOrNone(part, j);
      for (size_t k = 0; k < size; ++k) matrix.Add(first_row + rows[k], values[k]);
      first_row += part.dataset.row_count();
    }
    matrix.EndColumn();
  }
  return joined;
}

absl::StatusOr<scenario::FitData> JoinColumns(std::span<const std::string> paths,
                                              const DataOptions& options) {
  scenario::FitData joined;
  EK_ASSIGN_OR_RETURN(const std::vector<scenario::FitData> parts,
                      ReadParts(paths, options, false, joined));
  math::SparseMatrix& matrix = joined.dataset.matrix;
  joined.dataset.labels = parts[0].dataset.labels;
  matrix.row_count = parts[0].dataset.row_count();
  joined.schema.clear_features();
  for (size_t i = 0; i < parts.size(); ++i) {
    EK_RETURN_IF_ERROR(CheckSameRows(parts[0].dataset, paths[0], parts[i].dataset, paths[i]));
    for (int j = 0; j < parts[i].schema.features_size(); ++j) {
      const std::string& heading = parts[i].schema.features(j);
      if (std::ranges::count(joined.schema.features(), heading) > 0) {
        return ErrorAt(paths[i], 0, "another agent has the column " + Quoted(heading) + " too");
      }
      joined.schema.add_features(heading);
      matrix.AddColumn(parts[i].dataset.matrix.column(j));
    }
  }
  if (!joined.schema.has_first_index()) return joined;
  for (int j = 0, count = MostColumns(parts); j < count; ++j) {
    math::SparseColumn column;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (ColumnOrNone(parts[i], j).size == 0) continue;
      if (column.size > 0) {
        return ErrorAt(
            paths[i], 0,
            absl::StrCat("another agent has feature ", j + joined.schema.first_index(), " too"));
      }
      column = ColumnOrNone(parts[i], j);
    }
    matrix.AddColumn(column);
  }
  return joined;
}

}  // namespace evenkeel::formats
