// Four numbers that one instruction works on: here, one quantity in four successive periods.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PACK_H_
#define EVENKEEL_SOLVER_ALLOCATION_PACK_H_

#include <algorithm>
#include <cstddef>
#include <span>

namespace evenkeel::math {

inline constexpr size_t kPacked = 4;

struct alignas(kPacked * sizeof(double)) Pack {
  using Vector = double __attribute__((vector_size(kPacked * sizeof(double))));
  using Unaligned [[gnu::aligned(alignof(double)), gnu::may_alias]] = Vector;

  Pack() = default;
  Pack(double all) : lanes{all, all, all, all} {}  // NOLINT(google-explicit-constructor)
  Pack(double a, double b, double c, double d) : lanes{a, b, c, d} {}
  explicit Pack(const Vector& values) : lanes(values) {}
  // GCC makes a default copy in halves, and the load of the whole then stalls.
  // NOLINTBEGIN(modernize-use-equals-default)
  Pack(const Pack& other) : lanes(other.lanes) {}
  Pack& operator=(const Pack& other) {
    lanes = other.lanes;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default)

  // From values[first] on, with zeros past the end.
  static Pack Load(std::span<const double> values, size_t first) {
    if (first + kPacked <= values.size()) [[likely]] {
      return Pack(Vector(*reinterpret_cast<const Unaligned*>(&values[first])));
    }
    const auto at = [&](size_t index) { return index < values.size() ? values[index] : 0; };
    return {at(first), at(first + 1), at(first + 2), 0};
  }

  // Lanes past the end are dropped.
  void AddTo(std::span<double> values, size_t first) const {
    if (first + kPacked <= values.size()) [[likely]] {
      *reinterpret_cast<Unaligned*>(&values[first]) += lanes;
      return;
    }
    for (size_t index = first; index < values.size(); ++index)
      values[index] += lanes[index - first];
  }

  // The lanes from kFirst on, of `earlier` followed by `later`.
  template <int kFirst>
  static Pack Across(const Pack& earlier, const Pack& later) {
    return Pack(__builtin_shufflevector(earlier.lanes, later.lanes, kFirst, kFirst + 1, kFirst + 2,
                                        kFirst + 3));
  }

  double operator[](size_t lane) const { return lanes[lane]; }
  void Set(size_t lane, double value) { lanes[lane] = value; }
  double Sum() const { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }
  double Most() const { return std::max({lanes[0], lanes[1], lanes[2], lanes[3]}); }
  // Zero in each lane where `test` is not positive.
  Pack Where(const Pack& test) const { return Pack(test.lanes > 0 ? lanes : Vector{}); }

  Pack operator-() const { return Pack(-lanes); }
  void operator+=(const Pack& other) { lanes += other.lanes; }
  void operator-=(const Pack& other) { lanes -= other.lanes; }
  void operator*=(const Pack& other) { lanes *= other.lanes; }
  friend Pack operator+(const Pack& a, const Pack& b) { return Pack(a.lanes + b.lanes); }
  friend Pack operator-(const Pack& a, const Pack& b) { return Pack(a.lanes - b.lanes); }
  friend Pack operator*(const Pack& a, const Pack& b) { return Pack(a.lanes * b.lanes); }
  friend Pack operator/(const Pack& a, const Pack& b) { return Pack(a.lanes / b.lanes); }
  // Both give `a` where `b` is NaN.
  friend Pack Max(const Pack& a, const Pack& b) {
    return Pack(b.lanes > a.lanes ? b.lanes : a.lanes);
  }
  friend Pack Min(const Pack& a, const Pack& b) {
    return Pack(b.lanes < a.lanes ? b.lanes : a.lanes);
  }

  Vector lanes = {};
};

#ifdef __x86_64__
template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] void InWidePacks(const Work& work) {
  work();
}
#endif

// Runs work() and all that it calls on the processor's 256-bit instructions, where it has them.
// None of those fuses two roundings, so the result is the same as without them.
template <typename Work>
void InPacks(const Work& work) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return InWidePacks(work);
#endif
  work();
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PACK_H_
