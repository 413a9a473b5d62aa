// Random coordinate descent over paths of a graph (Necoara, Nesterov and Glineur).

#ifndef EVENKEEL_CORE_ALLOCATION_RCD_H_
#define EVENKEEL_CORE_ALLOCATION_RCD_H_

#include <span>

#include "absl/status/status.h"
#include "core/allocation/problem.h"
#include "core/allocation/solve.h"

namespace evenkeel {

// Trades from StartingHoldings until the plan is certified, or the run stops. `price` serves the
// bound alone; no trade sees it.
absl::Status RunRcd(const Problem& problem, const SolveOptions& options,
                    std::span<const double> price, Solution& solution);

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_ALLOCATION_RCD_H_
