// Solves a fit by rows in one process.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_

#include <functional>

#include "solver/fit/rows/local_run.h"

namespace evenkeel::math::rows {

struct RunOptions {
  int threads = 1;
  // Called often, on the calling thread. Returning false stops with the best model so far.
  std::function<bool(const Progress&)> on_progress;
};

// The verdict has no reason where `on_progress` stopped the run.
Verdict SolveByRows(const Shards& shards, const Graph& graph, Meter& meter,
                    const RunOptions& options = {});

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_
