// Reads and checks the fields of a device's message, so that a kind's Model reads as a table of
// names, ranges and defaults.

#ifndef EVENKEEL_SOLVER_DEVICES_FIELD_READER_H_
#define EVENKEEL_SOLVER_DEVICES_FIELD_READER_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "solver/allocation/offer.h"

namespace evenkeel::devices {

// The values that a field may hold, with the words that follow "but must" in the error.
struct Allowed {
  double least;
  double most;
  const char* rule;
};

// The solver reads an amount of kNoLimit or more as infinite, so finite amounts stay below it.
inline constexpr double kLargestAmount = math::kNoLimit / 10;
inline constexpr Allowed kAnyAmount = {-kLargestAmount, kLargestAmount, "be within ±1e19"};
inline constexpr Allowed kNotNegative = {0, kLargestAmount, "be between 0 and 1e19"};
inline constexpr Allowed kUpperLimit = {0, math::kInfinity, "not be negative"};

// In place of a default, for a field that must be given.
inline constexpr std::nullopt_t kRequired = std::nullopt;

// The FieldError "`field`: is `value`, but must `rule`".
absl::Status BrokenRule(std::string_view field, double value, const std::string& rule);

// Keeps the first error, so that a caller reads all its fields and then asks for status() once.
// After an error, the values that it returns mean nothing.
class FieldReader {
 public:
  // `device` must outlive the reader.
  FieldReader(const google::protobuf::Message& device, int periods)
      : device_(device), periods_(periods) {}

  // The `optional double` called `name`, or `absent` if it is not set. A value that `allowed`
  // admits and whose size is kNoLimit or more becomes infinite.
  double Number(const char* name, const Allowed& allowed, std::optional<double> absent);

  // The same for a v1::Series, with one value for each period.
  std::vector<double> Series(const char* name, const Allowed& allowed,
                             std::optional<double> absent);

  const absl::Status& status() const { return status_; }

 private:
  // Null if the field is not set, which is an error unless it has a default.
  const google::protobuf::FieldDescriptor* Given(const char* name, std::optional<double> absent);

  const google::protobuf::Message& device_;
  int periods_;
  absl::Status status_;
};

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_FIELD_READER_H_
