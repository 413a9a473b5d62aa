// Tells whether an input has changed. It is the same in every process, and not cryptographic.

#ifndef EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_
#define EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_

#include <bit>
#include <cstdint>
#include <ranges>

#include "solver/random.h"

namespace evenkeel::problems {

class Fingerprint {
 public:
  // A range of numbers or characters.
  template <std::ranges::sized_range Range>
  Fingerprint& Add(const Range& range) {
    Mix(std::ranges::size(range));
    for (const auto item : range) Mix(std::bit_cast<uint64_t>(static_cast<double>(item)));
    return *this;
  }

  uint64_t value() const { return value_; }

 private:
  void Mix(uint64_t word) { value_ = math::Random(value_ ^ word).Bits(); }

  uint64_t value_ = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_
