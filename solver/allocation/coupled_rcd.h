// The method rcd where some device couples its periods, so that a trade must move whole plans.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_
#define EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_

#include "absl/status/statusor.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

// Each trade is a clearing among the agents of one group. A clearing among all agents gives the
// bound, and no trade sees it. A start that suits every device is as hard to find as the optimum,
// so the trades first remove the imbalance and the missed goals, and then lower the cost.
absl::StatusOr<Solution> SolveCoupledByTrades(const Problem& problem, const SolveOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLED_RCD_H_
