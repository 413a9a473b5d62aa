// Solves a fit by rows in one process, which takes the steps of all agents and of the certifier.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_

#include "solver/fit/rows/certifier.h"
#include "solver/fit/rows/local_run.h"
#include "solver/progress.h"

namespace evenkeel::math::rows {

struct RunOptions {
  int threads = 1;
  ProgressCallback on_progress;
};

// Runs the agents of `shards` on `graph` until the solution has an outcome. `meter` counts the
// messages that a cluster would have sent.
Answer SolveByRows(const Shards& shards, const Graph& graph, Meter& meter,
                   const RunOptions& options = {});

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SOLVE_H_
