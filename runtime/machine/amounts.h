// Amounts of the ledger: whole quanta, one value for each period.

#ifndef EVENKEEL_RUNTIME_MACHINE_AMOUNTS_H_
#define EVENKEEL_RUNTIME_MACHINE_AMOUNTS_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "google/protobuf/repeated_field.h"

namespace evenkeel::runtime {

using Quanta = absl::InlinedVector<int64_t, 2>;
using QuantaField = google::protobuf::RepeatedField<int64_t>;

// No holding, total or flow goes beyond this, so that three of them add up without overflow. As a
// limit or a room it stands for "no limit".
inline constexpr int64_t kMostQuanta = int64_t{1} << 61;

inline bool InRange(int64_t quanta) { return quanta > -kMostQuanta && quanta < kMostQuanta; }
inline int64_t Saturated(int64_t quanta) { return std::clamp(quanta, -kMostQuanta, kMostQuanta); }

// `quanta` is a whole number, or infinite.
inline int64_t SaturatedCast(double quanta) {
  const auto most = static_cast<double>(kMostQuanta);
  return static_cast<int64_t>(std::clamp(quanta, -most, most));
}

// Running totals wrap around. Sums and differences of them are still exact.
inline int64_t WrappingSum(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) + static_cast<uint64_t>(b));
}
inline int64_t WrappingDifference(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) - static_cast<uint64_t>(b));
}

// These take Quanta and message fields alike. `more` is as long as `sum`, or empty for zeros.
template <typename Sum, typename More>
void Add(Sum& sum, const More& more) {
  auto into = sum.begin();
  for (const int64_t amount : more) {
    *into = WrappingSum(*into, amount);
    ++into;
  }
}
template <typename Sum, typename Less>
void Subtract(Sum& sum, const Less& less) {
  auto into = sum.begin();
  for (const int64_t amount : less) {
    *into = WrappingDifference(*into, amount);
    ++into;
  }
}

template <typename Range>
bool AllZero(const Range& amounts) {
  return std::ranges::all_of(amounts, [](int64_t amount) { return amount == 0; });
}

// Whether there is one amount for each period, and each is in range.
template <typename Range>
bool ValidQuanta(const Range& amounts, int periods) {
  return static_cast<int>(amounts.size()) == periods && std::ranges::all_of(amounts, InRange);
}

inline Quanta ToQuanta(const QuantaField& field) { return Quanta(field.begin(), field.end()); }

template <typename Range>
std::vector<double> ToUnits(const Range& amounts, double quantum) {
  std::vector<double> units;
  units.reserve(amounts.size());
  for (const int64_t amount : amounts) units.push_back(static_cast<double>(amount) * quantum);
  return units;
}

// Replaces the values of a repeated field.
template <typename Field, typename Range>
void Fill(Field* field, const Range& values) {
  field->Assign(values.begin(), values.end());
}

template <typename Range>
bool AllFinite(const Range& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}
template <typename Range>
bool AnyNan(const Range& values) {
  return std::ranges::any_of(values, [](double value) { return std::isnan(value); });
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_AMOUNTS_H_
