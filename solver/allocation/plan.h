// Whole plans, for the methods of Solve. Plans and holdings are indexed [agent * periods + period].

#ifndef EVENKEEL_SOLVER_ALLOCATION_PLAN_H_
#define EVENKEEL_SOLVER_ALLOCATION_PLAN_H_

#include <span>
#include <vector>

#include "solver/allocation/price_search.h"
#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"

namespace evenkeel::math {

inline constexpr const char* kStepLimitReason = "the step limit was reached";

// Holdings inside the limits that come as near to the total as any, with no regard to cost.
std::vector<double> StartingHoldings(const Problem& problem);

// Each sets the plan of `solution` and judges it by Certify: all but the reason and the counts.
// `price` may be empty.
void AdoptHoldings(const Problem& problem, std::span<const double> holdings,
                   std::span<const double> price, int threads, Solution& solution);
void AdoptAwards(const Problem& problem, std::span<const Cleared> cleared, int threads,
                 Solution& solution);

Progress ProgressOf(const Solution& solution);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PLAN_H_
