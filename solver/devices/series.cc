#include "solver/devices/series.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"

namespace evenkeel::devices {

absl::Status CheckNumber(double value, std::string_view field) {
  if (std::abs(value) <= kLargestNumber) return absl::OkStatus();
  return FieldError(field, absl::StrCat("is ", NumberText(value),
                                        ", but must be finite and within ±", kLargestNumber));
}

absl::Status CheckLength(const v1::Series& series, int periods, std::string_view field) {
  if (!series.file().empty())
    return FieldError(field, "names a file, which only a scenario may do");
  if (series.values_size() <= 1 || series.values_size() == periods) return absl::OkStatus();
  return FieldError(field, absl::StrCat("has ", series.values_size(), " values, but periods is ",
                                        periods, "; give one number, or one for each period"));
}

absl::Status CheckSeries(const v1::Series& series, int periods, std::string_view field) {
  for (const double value : series.values()) EK_RETURN_IF_ERROR(CheckNumber(value, field));
  return CheckLength(series, periods, field);
}

absl::Status InPeriod(const absl::Status& error, int period, int periods) {
  if (periods == 1 || error.ok()) return error;
  return FieldError(FieldOf(error), absl::StrCat(RuleOf(error), " (period ", period, ")"));
}

std::vector<double> Expand(const v1::Series& series, int periods, double absent) {
  std::vector<double> values(periods);
  for (int period = 0; period < periods; ++period) values[period] = At(series, period, absent);
  return values;
}

v1::Series ConstantSeries(double value) {
  v1::Series series;
  series.add_values(value);
  return series;
}

}  // namespace evenkeel::devices
