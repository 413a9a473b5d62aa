// From limits in the pool's unit to limits in quanta.

#ifndef EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_
#define EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "runtime/machine/amounts.h"

namespace evenkeel::runtime {

// The least holding that covers `need`. It may fall short by a billionth of the need, and by less
// than one quantum; otherwise three minimums of 0.1 would not fit under a total of 0.3.
inline int64_t QuantaCovering(double need, double quantum) {
  const double quanta = need / quantum;
  const double whole = std::floor(quanta);
  return SaturatedCast(quanta - whole > std::abs(quanta) * 1e-9 ? whole + 1 : whole);
}

// The greatest holding within `limit`, with the same grace.
inline int64_t QuantaWithin(double limit, double quantum) {
  return -QuantaCovering(-limit, quantum);
}

inline int64_t NearestQuanta(double amount, double quantum) {
  return SaturatedCast(std::round(amount / quantum));
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_
