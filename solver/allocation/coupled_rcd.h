// rcd where some device ties its periods together, so that a trade must move whole plans.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_
#define EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_

#include "absl/status/statusor.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

// Each trade is a clearing among the agents of one group. A clearing among all gives the bound, and
// no trade sees it. A start that suits every device is as hard to find as the optimum, so the
// trades first close the imbalance and the missed goals.
absl::StatusOr<Solution> SolveCoupledByTrades(const Problem& problem, const SolveOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_
