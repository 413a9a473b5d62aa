// Random coordinate descent over paths of a graph (Necoara, Nesterov and Glineur).

#ifndef EVENKEEL_SOLVER_ALLOCATION_RCD_H_
#define EVENKEEL_SOLVER_ALLOCATION_RCD_H_

#include <cstdint>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"
#include "solver/sampling/group_sampler.h"

namespace evenkeel::math {

// Trades from StartingHoldings until the plan is certified, or the run stops. `price` serves the
// bound alone; no trade sees it.
absl::Status RunRcd(const Problem& problem, const SolveOptions& options,
                    std::span<const double> price, Solution& solution);

// The groups that `options` ask for. While it designs them it reports `solution` as progress, and
// sets `stopped` if the caller ends the run.
absl::StatusOr<GroupSampler> SamplerFor(const Problem& problem, const SolveOptions& options,
                                        const Solution& solution, bool& stopped);

// For StallWatch. The last gainful trade may lie on a single edge, so each must first have had many
// turns.
int64_t PatienceOn(const Graph& graph);

std::string StallReason(const Problem& problem, const SolveOptions& options,
                        const GroupSampler& sampler);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_RCD_H_
