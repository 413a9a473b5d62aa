// Solves a fit in one process.

#ifndef EVENKEEL_CORE_BLOCKS_FIT_H_
#define EVENKEEL_CORE_BLOCKS_FIT_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/allocation/plan.h"
#include "core/allocation/solve.h"
#include "core/blocks/duality.h"
#include "core/blocks/fit_problem.h"

namespace evenkeel {

struct FitOptions {
  // None is `auto`: Newton steps on a working set, each solved by coordinate descent.
  std::optional<BlockMethod> method;
  // The blocks that one step of a BlockMethod moves.
  int tau = 1;
  // For FitCertificate::error.
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;
  int threads = 1;
  // Called often, on the calling thread. Returning false stops with the best answer so far.
  std::function<bool(const Progress&)> on_progress;
};

inline constexpr const char* kNoProgressReason =
    "progress ended short of the tolerance, at the limit of floating-point precision";

struct FitSolution {
  bool optimal = false;
  // Why it is not. Empty where `on_progress` stopped the run.
  std::string reason;
  FitCertificate certificate;
  std::vector<double> weights;
  double intercept = 0;
  // Of a BlockMethod, or else Newton steps.
  int64_t steps = 0;
};

// `data` has at least one row.
FitSolution SolveFit(const Dataset& data, const FitSettings& settings, const FitOptions& options);

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_BLOCKS_FIT_H_
