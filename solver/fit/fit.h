// Solves a fit in one process.

#ifndef EVENKEEL_SOLVER_FIT_FIT_H_
#define EVENKEEL_SOLVER_FIT_FIT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "solver/allocation/plan.h"
#include "solver/fit/duality.h"
#include "solver/fit/fit_problem.h"
#include "solver/fit/options.h"

namespace evenkeel::math {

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
FitSolution SolveFit(const Dataset& data, const FitSettings& settings, const BlockOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_FIT_H_
