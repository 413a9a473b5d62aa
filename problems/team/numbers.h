// Helpers for the lists of doubles in a team's messages. A received list may have any length and
// any values, so check it with AreFinite before using it.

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

// Replaces the contents of `numbers` with `values`.
inline void Put(std::span<const double> values, Numbers* numbers) {
  numbers->Clear();
  numbers->Add(values.begin(), values.end());
}

// Whether there are exactly `size` numbers, and all of them are finite.
inline bool AreFinite(const Numbers& numbers, size_t size) {
  return numbers.size() == size &&
         std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
}

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_NUMBERS_H_
