// What the methods of Solve share: where they start, and how they turn their state into a Solution.
// Plans and holdings are indexed [agent * periods + period].

#ifndef EVENKEEL_SOLVER_ALLOCATION_PLAN_H_
#define EVENKEEL_SOLVER_ALLOCATION_PLAN_H_

#include <span>
#include <vector>

#include "solver/allocation/certificate.h"
#include "solver/allocation/price_search.h"
#include "solver/allocation/problem.h"
#include "solver/allocation/solve.h"
#include "solver/termination.h"

namespace evenkeel::math {

// Holdings inside the limits that come as near to the total as any, with no regard to cost.
std::vector<double> StartingHoldings(const Problem& problem);

// These two make the plan of `solution` from the agents' holdings, or from each period's clearing.
// They also set its objective, bound, price and shortfall, and return the evidence from which the
// caller has its termination decided. They are for independent periods. `price` may be empty.
AnswerEvidence AdoptHoldings(const Problem& problem, std::span<const double> holdings,
                             std::span<const double> price, int threads, Solution& solution);
AnswerEvidence AdoptAwards(const Problem& problem, std::span<const Cleared> cleared, int threads,
                           Solution& solution);

// Copies the bound and the shortfall into `solution`.
void AdoptCertificate(const Certificate& certificate, Solution& solution);

Progress ProgressOf(const Solution& solution);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PLAN_H_
