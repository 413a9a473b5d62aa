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
#include "solver/fit/fit_problem.h"

namespace evenkeel::formats {

// Each feature costs memory even if it is never used, so a larger index is taken for damage.
inline constexpr int kMostFeatures = 100'000'000;

// A sum of squares of products of such numbers is still finite.
inline constexpr double kLargestDatum = 1e50;

// Why a text is no such number, as the end of a sentence: `"nan" is not a finite number`.
std::string NotADatum(std::string_view text);

inline math::Loss LossOf(v1::Loss loss) {
  return loss == v1::LOSS_SQUARED ? math::Loss::kSquared : math::Loss::kLogistic;
}

// Whether two labels are the same number, as 1 and +1.0 are, or else the same text.
bool SameClass(std::string_view one, std::string_view other);
// Whether `one` counts as -1 beside `other`: the smaller number, or else the earlier text.
bool ClassBefore(std::string_view one, std::string_view other);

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

struct DataFile {
  // `labels` is empty where a file to predict on has none.
  math::Dataset dataset;
  // The options' schema, completed.
  v1::Schema schema;
  std::vector<std::string> notes;
};

absl::StatusOr<DataFile> ReadDataFile(const std::string& path, const DataOptions& options);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_DATA_FILE_H_
