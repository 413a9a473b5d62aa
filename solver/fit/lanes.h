// Four doubles at a time, with AVX2 where the processor turns out to have it.

#ifndef EVENKEEL_SOLVER_FIT_LANES_H_
#define EVENKEEL_SOLVER_FIT_LANES_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace evenkeel::math {

// They are passed by reference, since how they are passed by value depends on the instruction set.
using Lanes = double __attribute__((vector_size(32)));
using LaneBits = int64_t __attribute__((vector_size(32)));
inline constexpr size_t kLanes = 4;

// The lanes past `count` become zero.
inline void LoadLanes(const double* from, size_t count, Lanes& lanes) {
  if (count >= kLanes) {
    std::memcpy(&lanes, from, sizeof lanes);
  } else {
    lanes = Lanes{from[0], count > 1 ? from[1] : 0, count > 2 ? from[2] : 0, 0};
  }
}

inline void StoreLanes(const Lanes& lanes, size_t count, double* to) {
  if (count >= kLanes) {
    std::memcpy(to, &lanes, sizeof lanes);
  } else {
    for (size_t i = 0; i < count; ++i) to[i] = lanes[i];
  }
}

inline double SumLanes(const Lanes& lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

#if defined(__x86_64__)
template <typename Work>
[[gnu::target("avx2,fma"), gnu::flatten]] auto WithAvx2(const Work& work) {
  return work();
}
#endif

// Runs work(), compiled for the best instructions that this processor has.
template <typename Work>
auto Vectorised(const Work& work) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return WithAvx2(work);
#endif
  return work();
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_LANES_H_
