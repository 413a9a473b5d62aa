// Solves a small design with DSDP, the interior-point library of Benson and Ye.

#ifndef EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_
#define EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_

#include <functional>

#include "solver/design/program.h"

namespace evenkeel::math::design {

// Each of its steps factors a dense matrix with a row for every group.
bool FitsInteriorPoint(const Program& program);

// Improves `standing`. Neither the rate nor the bound is taken on trust: both are computed again
// from the library's answer, so its failure only leaves a gap.
void SolveByInteriorPoint(const Program& program, const std::function<bool()>& keep_going,
                          Standing& standing);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_
