// Solves a projection in one process.

#ifndef EVENKEEL_SOLVER_PROJECTION_SOLVE_H_
#define EVENKEEL_SOLVER_PROJECTION_SOLVE_H_

#include <span>

#include "absl/status/statusor.h"
#include "solver/allocation/solve.h"
#include "solver/design/rule.h"
#include "solver/projection/certifier.h"

namespace evenkeel::math::projection {

// What the rules for probabilities read of a member. Its dual is not strongly convex.
inline design::Constants ConstantsFor(double sigma) { return {.lipschitz = 1 / sigma}; }

// There is at least one member, and all have one dimension. The method is kAuto or kRcd. The answer
// has an outcome. InvalidArgument if the graph has no path of `tau` agents.
absl::StatusOr<Answer> Solve(std::span<const Member> members, double tolerance,
                             const SolveOptions& options);

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_SOLVE_H_
