// The clearing of one period where all devices are at hand: the same PriceSearch as in a cluster,
// with each sweep a pass over memory.

#ifndef EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_
#define EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_

#include <functional>
#include <optional>

#include "solver/allocation/price_search.h"
#include "solver/allocation/problem.h"

namespace evenkeel::math {

// None if no plan is cheapest, or if `before_sweep` returned false.
std::optional<Cleared> ClearPeriod(const Problem& problem, int period, int threads,
                                   const std::function<bool()>& before_sweep);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_LOCAL_CLEARING_H_
