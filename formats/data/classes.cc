#include "formats/data/classes.h"

#include "absl/strings/str_cat.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {

ClassCollector::ClassCollector(const DataOptions& options)
    : options_(options),
      classes_(options.schema.classes().begin(), options.schema.classes().end()) {}

absl::StatusOr<int> ClassCollector::Enter(std::string_view label) {
  for (int number = 0; number < classes_.size(); ++number) {
    if (scenario::SameClass(classes_[number], label)) return number;
  }
  if (classes_.size() < 2) {
    classes_.emplace_back(label);
    return static_cast<int>(classes_.size()) - 1;
  }
  const std::string known = Quoted(classes_[0]) + " and " + Quoted(classes_[1]);
  if (!options_.schema.classes().empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the label ", Quoted(label), " is not one of the two classes, ", known));
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the label ", Quoted(label), " is a third class after ", known,
                   ", but the logistic loss takes two classes; for amounts use the squared loss"));
}

absl::Status ClassCollector::Finish(std::span<double> labels, v1::Schema& schema) const {
  if (classes_.size() == 1 && !options_.partial) {
    return absl::InvalidArgumentError(absl::StrCat("every row has the label ", Quoted(classes_[0]),
                                                   ", but the logistic loss needs two classes"));
  }
  const bool swapped = options_.schema.classes().empty() && classes_.size() == 2 &&
                       scenario::ClassBefore(classes_[1], classes_[0]);
  for (double& label : labels) label = (label == 1) != swapped ? 1 : -1;
  schema.mutable_classes()->Assign(classes_.begin(), classes_.end());
  if (swapped) schema.mutable_classes()->SwapElements(0, 1);
  return absl::OkStatus();
}

}  // namespace evenkeel::formats
