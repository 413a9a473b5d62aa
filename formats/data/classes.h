// The two classes of a logistic fit, as a file shows them one by one.

#ifndef EVENKEEL_FORMATS_DATA_CLASSES_H_
#define EVENKEEL_FORMATS_DATA_CLASSES_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/data/data_file.h"

namespace evenkeel::formats {

class ClassBook {
 public:
  // The options must outlive it.
  explicit ClassBook(const DataOptions& options);

  // The class's number, 0 or 1. InvalidArgument, without a place, for a third class.
  absl::StatusOr<int> Enter(std::string_view label);

  // Turns class numbers into -1 and +1, and names the classes in the schema. InvalidArgument,
  // without a place, if one is missing.
  absl::Status Finish(std::span<double> labels, v1::Schema& schema) const;

 private:
  const DataOptions& options_;
  std::vector<std::string> classes_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_CLASSES_H_
