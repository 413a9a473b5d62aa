// A first-order method for the semidefinite designs, which scales to any size and proves how near
// to the best it has come. program.h defines the terms.
//
// It works on the dual, with the embedding kept to a few dimensions as Burer and Monteiro do. The
// largest energy of a group is not smooth, so it minimises a power mean of the energies, weighted
// by multipliers. At the minimum, the embedding spans an eigenspace of G for the probabilities
// multiplier * energy^(power - 1). Those probabilities are the round's candidate, and also the
// multipliers of the next round.

#ifndef EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_
#define EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_

#include <functional>
#include <span>
#include <vector>

#include "solver/design/program.h"

namespace evenkeel::math::design {

// A relative gap this small is not worth closing further.
inline constexpr double kSettledGap = 1e-5;

// Improves `incumbent` until its gap is at most `gap`, and further while that costs little. It also
// ends after a fixed amount of work. That is counted and not timed, so the same arguments always
// give the same answer.
void SolveByFirstOrder(const Program& program, double gap, const std::function<bool()>& keep_going,
                       Incumbent& incumbent);

// Returns the rate of the given probabilities. If the metric is free, it finds the one that suits
// them best.
Eigenvalue RateOf(const Program& program, std::span<const double> probability,
                  const std::function<bool()>& keep_going);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_
