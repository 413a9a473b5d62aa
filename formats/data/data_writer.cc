#include "formats/data/data_writer.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "solver/base/number.h"

namespace evenkeel::formats {
namespace {

// Unlike CsvCell this never changes the text, since the file is for our own reader and no
// spreadsheet.
std::string QuotedCell(const std::string& text) {
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

}  // namespace

std::string DataText(const scenario::FitData& file) {
  const v1::Schema& schema = file.schema;
  const bool table = scenario::IsTable(schema);
  std::string text;
  if (table) {
    text = QuotedCell(schema.label());
    for (const std::string& heading : schema.features()) text += "," + QuotedCell(heading);
    text += '\n';
  }
  const math::SparseMatrix by_rows = file.dataset.matrix.Transposed();
  for (int row = 0; row < file.dataset.row_count(); ++row) {
    const double label = file.dataset.labels[row];
    if (schema.classes().empty()) {
      AppendNumber(label, text);
    } else {
      const std::string& name = schema.classes(label > 0 ? 1 : 0);
      text += table ? QuotedCell(name) : name;
    }
    const auto [features, values, size] = by_rows.column(row);
    size_t k = 0;
    for (int feature = 0; table && feature < schema.features_size(); ++feature) {
      text += ',';
      AppendNumber(k < size && features[k] == feature ? values[k++] : 0, text);
    }
    for (; k < size; ++k) {
      absl::StrAppend(&text, " ", features[k] + schema.first_index(), ":");
      AppendNumber(values[k], text);
    }
    text += '\n';
  }
  return text;
}

}  // namespace evenkeel::formats
