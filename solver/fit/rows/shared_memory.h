// The methods for a fit by rows whose agents share one model in memory, and so send no messages.
// Both are from Ghassemi and Sarwate.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_

#include <memory>

#include "solver/fit/rows/local_run.h"

namespace evenkeel::math::rows {

// The method pscd: Algorithm 1, on the mean of the agents' gradients. Its answer is the last model,
// or the time average if minibatches keep the last model noisy.
std::unique_ptr<LocalRun> MakePscdRun(const Shards& shards);

// The method pscd-star: equation (8), with threads that update the model without locks. An update
// that would be staler than Settings::staleness is discarded and computed anew.
std::unique_ptr<LocalRun> MakeStarRun(const Shards& shards, int threads);

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_
