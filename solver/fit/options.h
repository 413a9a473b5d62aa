// How a fit or a network is to be solved.

#ifndef EVENKEEL_SOLVER_FIT_OPTIONS_H_
#define EVENKEEL_SOLVER_FIT_OPTIONS_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "solver/allocation/solve.h"
#include "solver/fit/engine.h"

namespace evenkeel::math {

struct BlockOptions {
  // None is `auto`.
  std::optional<BlockMethod> method;
  // The blocks that one step of a BlockMethod moves.
  int tau = 1;
  // For the error of the certificate.
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;
  int threads = 1;
  // Called often, on the calling thread. Returning false stops with the best answer so far.
  std::function<bool(const Progress&)> on_progress;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_OPTIONS_H_
