// Checks and reads a v1::Series over one horizon. A valid series is empty (it was left out), has
// one number that holds in all periods, or has one number for each period.

#ifndef EVENKEEL_SOLVER_DEVICES_SERIES_H_
#define EVENKEEL_SOLVER_DEVICES_SERIES_H_

#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::devices {

// The largest size of a number in a scenario. Products of three such numbers are still finite.
inline constexpr double kLargestNumber = 1e100;

// A FieldError for `field` unless `value` is within ±kLargestNumber.
absl::Status CheckNumber(double value, std::string_view field);

// A FieldError for `field` if the series has a wrong length, or still names a file.
absl::Status CheckLength(const v1::Series& series, int periods, std::string_view field);

// CheckNumber for each value, and then CheckLength.
absl::Status CheckSeries(const v1::Series& series, int periods, std::string_view field);

// Adds the period to the text of a FieldError, unless there is only one. OK stays OK.
absl::Status InPeriod(const absl::Status& error, int period, int periods);

// The value in one period, or `absent` where the series is empty. The length must be valid.
inline double At(const v1::Series& series, int period, double absent) {
  if (series.values().empty()) return absent;
  return series.values(series.values_size() == 1 ? 0 : period);
}

// One value a period; `absent` for each where the series is empty. The length must be valid.
std::vector<double> Expand(const v1::Series& series, int periods, double absent);

// A series that has `value` in every period.
v1::Series ConstantSeries(double value);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_SERIES_H_
