// Solve, where some device has a coupling: the cluster's clearing, with each sweep run on threads.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_
#define EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_

#include <span>

#include "absl/status/statusor.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

absl::StatusOr<Solution> SolveCoupled(const Problem& problem, const SolveOptions& options);

// Follow, for a device with a coupling.
Position FollowCoupled(const Device& device, const Market& market, std::span<const double> holding);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_
