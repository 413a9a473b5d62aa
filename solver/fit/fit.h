// Solves a fit in one process, with all rows and columns at hand: by Newton steps under the method
// `auto`, or by the block descent of Necoara and Clipici under `prcd` and `pcdm`.

#ifndef EVENKEEL_SOLVER_FIT_FIT_H_
#define EVENKEEL_SOLVER_FIT_FIT_H_

#include <cstdint>
#include <vector>

#include "solver/fit/duality.h"
#include "solver/fit/fit_problem.h"
#include "solver/fit/options.h"
#include "solver/termination.h"

namespace evenkeel::math {

// The best model that was found. When SolveFit returns it, it is optimal or stopped.
struct FitSolution : Termination {
  FitCertificate certificate;
  std::vector<double> weights;
  double intercept = 0;
  // The steps of a BlockMethod, or under `auto` the Newton steps.
  int64_t steps = 0;
};

// `data` has at least one row.
FitSolution SolveFit(const Dataset& data, const FitSettings& settings, const BlockOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_FIT_H_
