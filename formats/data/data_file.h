// Reads learning data: LIBSVM text or CSV, either of which may be gzipped. Errors are
// InvalidArgument, and name the file and the line.

#ifndef EVENKEEL_FORMATS_DATA_DATA_FILE_H_
#define EVENKEEL_FORMATS_DATA_DATA_FILE_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/fit.pb.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::formats {

// Why a text is no number up to kLargestDatum, as the end of a sentence:
// `"nan" is not a finite number`.
std::string NotADatum(std::string_view text);

struct DataOptions {
  // What is known beforehand; the rest is taken from the file. `loss` decides whether the labels
  // are classes. With `features`, those columns of a CSV file are read, in that order.
  v1::Schema schema;
  // A larger index is refused, and the matrix has exactly this many columns.
  std::optional<int> feature_count;
  // For data to predict on. Labels may be missing, and features past `feature_count` are dropped
  // with a note.
  bool predicting = false;
  // For one of several files. It may show only one class: the labels are then all -1, and the
  // schema has one class.
  bool partial = false;
  int threads = 1;
};

// The result's schema is that of the options, completed from the file.
absl::StatusOr<scenario::FitData> ReadDataFile(const std::string& path, const DataOptions& options);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_DATA_FILE_H_
