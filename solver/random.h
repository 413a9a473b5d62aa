// Random numbers that one seed repeats exactly, on every platform and in every process. Abseil's
// generators are salted for each process and the standard distributions differ between libraries,
// so neither can replay a simulation.

#ifndef EVENKEEL_SOLVER_RANDOM_H_
#define EVENKEEL_SOLVER_RANDOM_H_

#include <cmath>
#include <cstdint>

#include "absl/numeric/int128.h"

namespace evenkeel::math {

// The SplitMix64 generator of Steele, Lea and Flood.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t Bits() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  // Returns a uniform integer in [0, count).
  int Below(size_t count) {
    return static_cast<int>(absl::Uint128High64(absl::uint128(Bits()) * count));
  }

  // Returns a uniform number in [0, 1).
  double Uniform() { return static_cast<double>(Bits() >> 11) * 0x1p-53; }
  double Uniform(double low, double high) { return low + (high - low) * Uniform(); }
  bool Chance(double probability) { return Uniform() < probability; }
  double Exponential(double mean) { return -mean * std::log1p(-Uniform()); }

 private:
  uint64_t state_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_RANDOM_H_
