// The amounts that the ledger counts. They are whole numbers of quanta, where a quantum is the
// smallest amount that can change hands, so that sums are exact.

#ifndef EVENKEEL_RUNTIME_MACHINE_AMOUNTS_H_
#define EVENKEEL_RUNTIME_MACHINE_AMOUNTS_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "google/protobuf/repeated_field.h"
#include "solver/base/check.h"

namespace evenkeel::runtime {

// The entries of an Amounts in a message.
using AmountsField = google::protobuf::RepeatedField<int64_t>;

// The two axes of an Amounts. A cluster has one pool today.
struct Shape {
  int pools = 1;
  int periods = 0;

  size_t entries() const { return static_cast<size_t>(pools) * periods; }
  // Where a pool's amount for a period lies among the entries.
  size_t entry(int pool, int period) const { return static_cast<size_t>(pool) * periods + period; }
  bool operator==(const Shape&) const = default;
};

// A number of quanta for each pool and each period. An entry is one such number.
//
// The entries lie pool after pool, here and in messages. Arithmetic that treats all entries alike
// uses begin(), end() and operator[], and so serves any number of pools. Code that needs to know
// the period, such as moving the horizon, uses at() or pool().
class Amounts {
 public:
  // Has no periods, and so no entries.
  Amounts() = default;
  explicit Amounts(Shape shape, int64_t each = 0)
      : shape_(shape), entries_(shape.entries(), each) {}

  // For a message's field or another range that has been checked to have this shape.
  template <typename Range>
  static Amounts FromEntries(Shape shape, const Range& entries) {
    EK_CHECK(static_cast<size_t>(entries.size()) == shape.entries());
    Amounts amounts;
    amounts.shape_ = shape;
    amounts.entries_.assign(entries.begin(), entries.end());
    return amounts;
  }

  Shape shape() const { return shape_; }

  // One pool's amount in each period.
  std::span<int64_t> pool(int pool) { return {begin() + shape_.entry(pool, 0), Periods()}; }
  std::span<const int64_t> pool(int pool) const {
    return {begin() + shape_.entry(pool, 0), Periods()};
  }
  int64_t& at(int pool, int period) { return entries_[shape_.entry(pool, period)]; }
  int64_t at(int pool, int period) const { return entries_[shape_.entry(pool, period)]; }

  size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  int64_t& operator[](size_t entry) { return entries_[entry]; }
  int64_t operator[](size_t entry) const { return entries_[entry]; }
  int64_t* begin() { return entries_.data(); }
  int64_t* end() { return entries_.data() + entries_.size(); }
  const int64_t* begin() const { return entries_.data(); }
  const int64_t* end() const { return entries_.data() + entries_.size(); }

  bool operator==(const Amounts&) const = default;

 private:
  size_t Periods() const { return shape_.periods; }

  Shape shape_;
  // A trade of one or two periods does not allocate.
  absl::InlinedVector<int64_t, 2> entries_;
};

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

// These take Amounts and message fields alike. `more` is as long as `sum`, or empty for zeros.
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

// Whether a message's field has one entry for each pool and period, each of them in range.
template <typename Range>
bool ValidAmounts(const Range& entries, Shape shape) {
  return static_cast<size_t>(entries.size()) == shape.entries() &&
         std::ranges::all_of(entries, InRange);
}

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
