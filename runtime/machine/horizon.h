// Moves lists with one value a period along with a rolling horizon. The last value of a list also
// stands for all later periods, so whatever adds up in one horizon adds up in every later one.

#ifndef EVENKEEL_RUNTIME_MACHINE_HORIZON_H_
#define EVENKEEL_RUNTIME_MACHINE_HORIZON_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::runtime {

// Doubles still count single periods here.
inline constexpr int64_t kLastPeriod = int64_t{1} << 50;

inline bool ValidPeriod(int64_t period) { return period >= 0 && period <= kLastPeriod; }
inline bool ValidMoment(double moment) { return std::abs(moment) <= kLastPeriod; }

// Drops that many periods from the front, and repeats the last value to keep the length.
template <typename List>
void Shift(List& values, int64_t periods) {
  const int64_t size = values.size();
  for (int64_t index = 0; periods > 0 && index < size; ++index) {
    values.begin()[index] = values.begin()[std::min(index + periods, size - 1)];
  }
}

inline void Shift(Amounts& amounts, int64_t periods) {
  for (int pool = 0; pool < amounts.shape().pools; ++pool) {
    std::span<int64_t> values = amounts.pool(pool);
    Shift(values, periods);
  }
}

// None of these moves anything back.
inline void MoveTo(int64_t first_period, v1::RunningTotal& total) {
  if (first_period <= total.first_period()) return;
  Shift(*total.mutable_amounts(), first_period - total.first_period());
  total.set_first_period(first_period);
}

inline void MoveTo(int64_t first_period, v1::Account& account) {
  if (account.has_given()) MoveTo(first_period, *account.mutable_given());
  if (account.has_received()) MoveTo(first_period, *account.mutable_received());
}

inline void MoveTo(int64_t first_period, v1::Assignment& assignment) {
  if (first_period <= assignment.first_period()) return;
  Shift(*assignment.mutable_grant(), first_period - assignment.first_period());
  assignment.set_first_period(first_period);
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_HORIZON_H_
