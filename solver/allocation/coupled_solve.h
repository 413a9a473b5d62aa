// The method auto where some device couples its periods. It runs the same interior-point clearing
// as a cluster does, with each sweep spread over threads.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_
#define EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_

#include <span>

#include "absl/status/statusor.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

// InvalidArgument if the problem is unbounded, or if its market takes no coupled device.
absl::StatusOr<Solution> SolveCoupled(const Problem& problem, const SolveOptions& options);

// What Follow of device.h does for a device with a coupling.
Position FollowCoupled(const Device& device, const Market& market, std::span<const double> holding);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLED_SOLVE_H_
