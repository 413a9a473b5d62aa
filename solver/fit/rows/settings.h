// A fit whose rows are spread over agents, and the methods for it. See
// docs/guide/other-problems/rows.md.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_

#include <array>
#include <cstdint>
#include <limits>

#include "solver/fit/fit_problem.h"

namespace evenkeel::math::rows {

enum class Method {
  kAuto,
  kPscd,
  kPscdStar,
  kPscdBroadcast,
  kAveragingSync,
  kAveragingAsync,
  kAveragingFull,
};

// In the order of Method.
inline constexpr auto kMethodNames =
    std::to_array<const char*>({"auto", "pscd", "pscd-star", "pscd-broadcast", "averaging-sync",
                                "averaging-async", "averaging-full"});

// Whether all agents finish a round before any finishes the next. Those methods step by 1 / (l2 t).
inline bool GoesInRounds(Method method) { return method >= Method::kPscdBroadcast; }

struct Settings {
  Method method = Method::kAuto;
  // It has no groups. Only kAuto takes l1 and limits.
  FitSettings fit;
  // For FitCertificate::error.
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;

  // kAuto: the most coordinates in one message.
  int coordinates = std::numeric_limits<int>::max();
  // The other methods: the rows that are drawn for one gradient. Zero takes all.
  int batch = 0;
  // kPscd: the draws from one gradient.
  int refresh = 1;
  // kPscdStar: the most updates between a read and the update that it leads to.
  int staleness = 8;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SETTINGS_H_
