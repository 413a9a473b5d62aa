#include "problems/facts.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "solver/base/number.h"

namespace evenkeel::problems {

std::string Amount(double value) {
  if (value == 0) return "0";
  // Large sums of money keep their cents.
  const bool large = std::abs(value) >= 1e6 && std::abs(value) < 1e13;
  return large ? NumberText(std::round(value * 100) / 100) : absl::StrFormat("%.8g", value);
}

std::string Amounts(std::span<const double> values) {
  if (values.size() > kMostAmountsListed) {
    const auto [least, most] = std::ranges::minmax(values);
    return absl::StrCat(Amount(least), least == most ? "" : " to " + Amount(most), " over ",
                        values.size(), " periods");
  }
  return absl::StrJoin(values, ", ",
                       [](std::string* text, double value) { *text += Amount(value); });
}

std::string Count(int64_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace evenkeel::problems
