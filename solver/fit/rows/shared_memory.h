// The methods whose agents share one model in memory, and so send no messages.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_

#include <memory>

#include "solver/fit/rows/local_run.h"

namespace evenkeel::math::rows {

// Algorithm 1, on the mean of the agents' gradients. It answers with its last model, or with the
// time average if minibatches keep that noisy.
std::unique_ptr<LocalRun> MakePscdRun(const Shards& shards);

// (8), without locks. An update that would be staler than Settings::staleness is computed anew.
std::unique_ptr<LocalRun> MakeStarRun(const Shards& shards, int threads);

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SHARED_MEMORY_H_
