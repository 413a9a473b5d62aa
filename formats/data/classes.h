// Finds the two classes of a logistic fit among a file's labels, as they are read one by one.

#ifndef EVENKEEL_FORMATS_DATA_CLASSES_H_
#define EVENKEEL_FORMATS_DATA_CLASSES_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/data/data_file.h"

namespace evenkeel::formats {

class ClassCollector {
 public:
  // The options must outlive it.
  explicit ClassCollector(const DataOptions& options);

  // Returns the number of the label's class, 0 or 1. For a third class it returns InvalidArgument,
  // to which the caller adds the file and line.
  absl::StatusOr<int> Enter(std::string_view label);

  // Turns class numbers into -1 and +1, and names the classes in the schema. If a class is missing
  // it returns InvalidArgument, to which the caller adds the file.
  absl::Status Finish(std::span<double> labels, v1::Schema& schema) const;

 private:
  const DataOptions& options_;
  std::vector<std::string> classes_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_CLASSES_H_
