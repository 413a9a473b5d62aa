// Clears one period in one process. It runs the same PriceSearch as a cluster does, with each sweep
// a pass over the devices in memory.

#ifndef EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_
#define EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_

#include <functional>
#include <optional>

#include "solver/allocation/price_search.h"
#include "solver/allocation/problem.h"

namespace evenkeel::math {

// Calls `before_sweep` before each sweep. Returns nothing if that returns false, or if no plan is
// cheapest.
std::optional<Cleared> ClearPeriod(const Problem& problem, int period, int threads,
                                   const std::function<bool()>& before_sweep);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_
