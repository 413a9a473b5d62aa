// Solves a network in one process.

#ifndef EVENKEEL_SOLVER_NETWORK_SOLVE_H_
#define EVENKEEL_SOLVER_NETWORK_SOLVE_H_

#include "absl/status/statusor.h"
#include "solver/fit/options.h"
#include "solver/network/certifier.h"

namespace evenkeel::math::network {

// The answer has an outcome. InvalidArgument if nothing bounds a log utility.
absl::StatusOr<Answer> Solve(const Network& network, const BlockOptions& options);

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_SOLVE_H_
