// Converts amounts in the pool's unit, such as kW, to whole quanta (runtime/machine/amounts.h).
// Lower limits round up and upper limits round down, so that a holding within the rounded limits is
// within the real ones. All results saturate at kMostQuanta.

#ifndef EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_
#define EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "runtime/machine/amounts.h"

namespace evenkeel::runtime {

// Returns the smallest holding that covers `need`. To forgive floating-point error, it may fall
// short by up to a billionth of the need, though always by less than one quantum. Otherwise three
// minimums of 0.1 would not fit under a total of 0.3.
inline int64_t QuantaCovering(double need, double quantum) {
  const double quanta = need / quantum;
  const double whole = std::floor(quanta);
  return SaturatedCast(quanta - whole > std::abs(quanta) * 1e-9 ? whole + 1 : whole);
}

// Returns the largest holding that is within `limit`, with the same tolerance.
inline int64_t QuantaWithin(double limit, double quantum) {
  return -QuantaCovering(-limit, quantum);
}

inline int64_t NearestQuanta(double amount, double quantum) {
  return SaturatedCast(std::round(amount / quantum));
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_ROUNDING_H_
