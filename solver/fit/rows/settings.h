// The methods and the settings of a fit by rows, in which each agent holds some rows of the data
// and all agree on one model. See docs/guide/other-problems/rows.md.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_

#include <array>
#include <cstdint>
#include <limits>

#include "solver/fit/fit_problem.h"

namespace evenkeel::math::rows {

// kAuto is described in edge.h, the next two in shared_memory.h, and the rest in averaging.h.
enum class Method {
  kAuto,
  kPscd,
  kPscdStar,
  kPscdBroadcast,
  kAveragingSync,
  kAveragingAsync,
  kAveragingFull,
};

// The names that a scenario uses, in the order of Method.
inline constexpr auto kMethodNames =
    std::to_array<const char*>({"auto", "pscd", "pscd-star", "pscd-broadcast", "averaging-sync",
                                "averaging-async", "averaging-full"});

// Whether the agents go in synchronous rounds, each of which needs the messages of all neighbours.
// Those methods step by 1 / (l2 * t) in round t.
inline bool GoesInRounds(Method method) { return method >= Method::kPscdBroadcast; }

struct Settings {
  Method method = Method::kAuto;
  // It has no groups. Only kAuto supports l1 and limits.
  FitSettings fit;
  // The fit is optimal once FitCertificate::error is within this.
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;

  // For kAuto: the most coordinates in one message.
  int coordinates = std::numeric_limits<int>::max();
  // For the other methods: the rows that are drawn to estimate one gradient. Zero uses all rows.
  int batch = 0;
  // For kPscd: the coordinates that are drawn from one gradient.
  int refresh = 1;
  // For kPscdStar: the most updates that may come between a read of the model and the update that
  // is computed from it.
  int staleness = 8;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_
