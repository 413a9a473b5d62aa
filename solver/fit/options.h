// The options for solving a fit or a network in one process.

#ifndef EVENKEEL_SOLVER_FIT_OPTIONS_H_
#define EVENKEEL_SOLVER_FIT_OPTIONS_H_

#include <cstdint>
#include <limits>
#include <optional>

#include "solver/allocation/solve.h"
#include "solver/fit/engine.h"
#include "solver/progress.h"

namespace evenkeel::math {

struct BlockOptions {
  // Absent for the method `auto`.
  std::optional<BlockMethod> method;
  // How many blocks one step of a BlockMethod moves.
  int tau = 1;
  // The error up to which an answer is optimal.
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;
  int threads = 1;
  ProgressCallback on_progress;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_OPTIONS_H_
