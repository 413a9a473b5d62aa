// Reads the files of several agents as one data set.

#ifndef EVENKEEL_FORMATS_DATA_JOIN_H_
#define EVENKEEL_FORMATS_DATA_JOIN_H_

#include <span>
#include <string>
#include <vector>

#include "formats/data/data_file.h"

namespace evenkeel::formats {

// Each file has some of the rows. `row_counts` is given the number of rows in each.
absl::StatusOr<scenario::FitData> JoinRows(std::span<const std::string> paths,
                                           const DataOptions& options,
                                           std::vector<int>& row_counts);

// Each file has all rows with their labels, and some of the features. In LIBSVM text a feature
// keeps its index, which only one file may use. The columns of CSV files follow each other.
absl::StatusOr<scenario::FitData> JoinColumns(std::span<const std::string> paths,
                                              const DataOptions& options);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_JOIN_H_
