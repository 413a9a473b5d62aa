// A SIMD vector of four doubles, each of which is a *lane*. The interior-point method keeps one
// quantity for four successive periods in it.

#ifndef EVENKEEL_SOLVER_ALLOCATION_SIMD_H_
#define EVENKEEL_SOLVER_ALLOCATION_SIMD_H_

#include <algorithm>
#include <cstddef>
#include <span>

namespace evenkeel::math {

inline constexpr size_t kLanes = 4;

struct alignas(kLanes * sizeof(double)) Vec4 {
  using Vector = double __attribute__((vector_size(kLanes * sizeof(double))));
  using Unaligned [[gnu::aligned(alignof(double)), gnu::may_alias]] = Vector;

  Vec4() = default;
  Vec4(double all) : lanes{all, all, all, all} {}  // NOLINT(google-explicit-constructor)
  Vec4(double a, double b, double c, double d) : lanes{a, b, c, d} {}
  explicit Vec4(const Vector& values) : lanes(values) {}
  // GCC makes a default copy in halves, and the load of the whole then stalls.
  // NOLINTBEGIN(modernize-use-equals-default)
  Vec4(const Vec4& other) : lanes(other.lanes) {}
  Vec4& operator=(const Vec4& other) {
    lanes = other.lanes;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default)

  // Loads from values[first] on, with zeros past the end.
  static Vec4 Load(std::span<const double> values, size_t first) {
    if (first + kLanes <= values.size()) [[likely]] {
      return Vec4(Vector(*reinterpret_cast<const Unaligned*>(&values[first])));
    }
    const auto at = [&](size_t index) { return index < values.size() ? values[index] : 0; };
    return {at(first), at(first + 1), at(first + 2), 0};
  }

  // Adds the lanes to values[first] and those after it. Lanes past the end are dropped.
  void AddTo(std::span<double> values, size_t first) const {
    if (first + kLanes <= values.size()) [[likely]] {
      *reinterpret_cast<Unaligned*>(&values[first]) += lanes;
      return;
    }
    for (size_t index = first; index < values.size(); ++index)
      values[index] += lanes[index - first];
  }

  // Of the eight lanes of `earlier` followed by `later`, the four from kFirst on.
  template <int kFirst>
  static Vec4 Across(const Vec4& earlier, const Vec4& later) {
    return Vec4(__builtin_shufflevector(earlier.lanes, later.lanes, kFirst, kFirst + 1, kFirst + 2,
                                        kFirst + 3));
  }

  double operator[](size_t lane) const { return lanes[lane]; }
  void Set(size_t lane, double value) { lanes[lane] = value; }
  double Sum() const { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }
  double Most() const { return std::max({lanes[0], lanes[1], lanes[2], lanes[3]}); }
  // This vector, with zero in each lane where `test` is not positive.
  Vec4 Where(const Vec4& test) const { return Vec4(test.lanes > 0 ? lanes : Vector{}); }

  Vec4 operator-() const { return Vec4(-lanes); }
  void operator+=(const Vec4& other) { lanes += other.lanes; }
  void operator-=(const Vec4& other) { lanes -= other.lanes; }
  void operator*=(const Vec4& other) { lanes *= other.lanes; }
  friend Vec4 operator+(const Vec4& a, const Vec4& b) { return Vec4(a.lanes + b.lanes); }
  friend Vec4 operator-(const Vec4& a, const Vec4& b) { return Vec4(a.lanes - b.lanes); }
  friend Vec4 operator*(const Vec4& a, const Vec4& b) { return Vec4(a.lanes * b.lanes); }
  friend Vec4 operator/(const Vec4& a, const Vec4& b) { return Vec4(a.lanes / b.lanes); }
  // Both give `a` where `b` is NaN.
  friend Vec4 Max(const Vec4& a, const Vec4& b) {
    return Vec4(b.lanes > a.lanes ? b.lanes : a.lanes);
  }
  friend Vec4 Min(const Vec4& a, const Vec4& b) {
    return Vec4(b.lanes < a.lanes ? b.lanes : a.lanes);
  }

  Vector lanes = {};
};

#ifdef __x86_64__
template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] void WithAvx2(const Work& work) {
  work();
}
#endif

// Runs work() and all that it calls on the processor's 256-bit instructions, where it has them.
// None of those fuses two roundings, so the result is the same as without them.
template <typename Work>
void WithSimd(const Work& work) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return WithAvx2(work);
#endif
  work();
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SIMD_H_
