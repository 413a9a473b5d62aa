// SIMD vectors of four doubles, through the vector extensions of GCC and Clang. Each double is one
// lane. Code that uses them runs with AVX2 and FMA if the processor turns out to have those, so
// that one binary serves all processors.

#ifndef EVENKEEL_SOLVER_FIT_SIMD_H_
#define EVENKEEL_SOLVER_FIT_SIMD_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace evenkeel::math {

// Pass these by reference: the calling convention for passing them by value depends on the
// instruction set.
using Lanes = double __attribute__((vector_size(32)));
using LaneBits = int64_t __attribute__((vector_size(32)));
inline constexpr size_t kLanes = 4;

// Loads up to four doubles, of which `count` (at least 1) are available. The other lanes become
// zero.
inline void LoadLanes(const double* from, size_t count, Lanes& lanes) {
  if (count >= kLanes) {
    std::memcpy(&lanes, from, sizeof lanes);
  } else {
    lanes = Lanes{from[0], count > 1 ? from[1] : 0, count > 2 ? from[2] : 0, 0};
  }
}

// Stores the first `count` lanes, or all four if `count` is larger.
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

// Runs work(), compiled for the best instructions that this processor has. Everything that `work`
// calls is inlined into a copy for AVX2, so it should be defined in the same file.
template <typename Work>
auto Vectorised(const Work& work) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return WithAvx2(work);
#endif
  return work();
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_SIMD_H_
