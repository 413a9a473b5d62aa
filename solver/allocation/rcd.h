// The method rcd for independent periods: algorithm RCD_tau of Necoara, Nesterov and Glineur,
// "Random block coordinate descent methods for linearly constrained optimization over networks",
// section 3. Each step draws a path of tau agents from the graph, and these trade among themselves.
// exchange.h makes the trades; this file draws the groups and watches the run.

#ifndef EVENKEEL_SOLVER_ALLOCATION_RCD_H_
#define EVENKEEL_SOLVER_ALLOCATION_RCD_H_

#include <cstdint>
#include <span>

#include "absl/status/statusor.h"
#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"
#include "solver/sampling/group_sampler.h"
#include "solver/termination.h"

namespace evenkeel::math {

// Trades from StartingHoldings until the run has an outcome. `price` is used only for the bound; no
// trade sees it.
absl::Status RunRcd(const Problem& problem, const SolveOptions& options,
                    std::span<const double> price, Solution& solution);

// Makes the sampler of groups that `options` ask for. Designing its probabilities can take long, so
// meanwhile it reports `solution` as progress, and notes in `stop_request` if the caller asks to
// stop. It does not report once there is such a request.
absl::StatusOr<GroupSampler> SamplerFor(const Problem& problem, const SolveOptions& options,
                                        const Solution& solution, StopRequest& stop_request);

// The patience of a StallWatch for trades on `graph`. The last gainful trade may lie on a single
// edge, so each edge must have had many turns before the run counts as stalled.
int64_t PatienceOn(const Graph& graph);

// The evidence for a run whose StallWatch has found it stalled.
Stall TradeStall(const Problem& problem, const SolveOptions& options, const GroupSampler& sampler);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_RCD_H_
