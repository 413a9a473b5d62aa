// Moves per-period lists forward when a rolling horizon advances.
//
// The horizon is the run of periods that the cluster plans for. In a list with one value a period,
// the last value also stands for all later periods. Every member therefore extends its lists in the
// same way without any message, and amounts that add up in one horizon add up in every later one.

#ifndef EVENKEEL_RUNTIME_MACHINE_HORIZON_H_
#define EVENKEEL_RUNTIME_MACHINE_HORIZON_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::runtime {

// The highest period number. It is small enough for a double to tell single periods apart.
inline constexpr int64_t kLastPeriod = int64_t{1} << 50;

// These check a period or a moment (see runtime/machine/cluster_clock.h) that came from outside.
inline bool ValidPeriod(int64_t period) { return period >= 0 && period <= kLastPeriod; }
inline bool ValidMoment(double moment) { return std::abs(moment) <= kLastPeriod; }

// Drops `periods` values from the front, and repeats the last value to keep the length. The
// list must be that of a single pool, as the amounts in messages are while a cluster has one.
template <typename List>
void Shift(List& values, int64_t periods) {
  const int64_t size = values.size();
  for (int64_t index = 0; periods > 0 && index < size; ++index) {
    values.begin()[index] = values.begin()[std::min(index + periods, size - 1)];
  }
}

// The same for each pool.
inline void Shift(Amounts& amounts, int64_t periods) {
  for (int pool = 0; pool < amounts.shape().pools; ++pool) {
    std::span<int64_t> values = amounts.pool(pool);
    Shift(values, periods);
  }
}

// Each MoveTo shifts a message's amounts so that they begin at `first_period`. It does nothing if
// they already begin there or later, since a horizon never moves back.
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
