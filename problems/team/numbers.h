// Lists of numbers, in and out of messages that nobody trusts.

#ifndef EVENKEEL_PROBLEMS_TEAM_NUMBERS_H_
#define EVENKEEL_PROBLEMS_TEAM_NUMBERS_H_

#include <algorithm>
#include <cmath>
#include <span>

#include "google/protobuf/repeated_field.h"

namespace evenkeel::problems {

using Numbers = google::protobuf::RepeatedField<double>;

inline std::span<const double> SpanOf(const Numbers& numbers) {
  return {numbers.data(), static_cast<size_t>(numbers.size())};
}

inline void Put(std::span<const double> values, Numbers* numbers) {
  numbers->Clear();
  numbers->Add(values.begin(), values.end());
}

// Whether there are `size` of them, all finite.
inline bool AreFinite(const Numbers& numbers, size_t size) {
  return numbers.size() == size &&
         std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_NUMBERS_H_
