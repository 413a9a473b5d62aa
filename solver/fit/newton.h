// The method `auto` for a fit: proximal Newton steps on a *working set*, which holds the blocks
// that are in use or most want to move. A pass over all blocks between steps certifies the model
// and renews the set.

#ifndef EVENKEEL_SOLVER_FIT_NEWTON_H_
#define EVENKEEL_SOLVER_FIT_NEWTON_H_

#include "solver/fit/fit.h"

namespace evenkeel::math {

FitSolution SolveByNewton(const Dataset& data, const FitSettings& settings,
                          const BlockOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_NEWTON_H_
