// Solves a design of any size, and proves how near to the best it has come.
//
// It works on the dual of program.h, with the points kept to a few dimensions as Burer and Monteiro
// do. In the place of the largest strain it minimises a power mean of the strains, weighted by
// multipliers. Where that is least, the layout is an eigenspace of G for the probabilities
// multiplier * strain^(power - 1). Those are the candidate, and the next round's multipliers.

#ifndef EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_
#define EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_

#include <functional>
#include <span>
#include <vector>

#include "solver/design/program.h"

namespace evenkeel::math::design {

// A gap that is not worth closing.
inline constexpr double kSettledGap = 1e-5;

// Improves `standing` until its gap is at most `gap`, and further while that costs little. It also
// ends after a fixed amount of work, so the same arguments give the same answer.
void SolveByFirstOrder(const Program& program, double gap, const std::function<bool()>& keep_going,
                       Standing& standing);

// The rate of given probabilities. A free metric is chosen to suit them.
Eigenvalue RateOf(const Program& program, std::span<const double> probability,
                  const std::function<bool()>& keep_going);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_FIRST_ORDER_H_
