// Solves a small semidefinite design (see program.h) with DSDP, the interior-point library of
// Benson and Ye.

#ifndef EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_
#define EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_

#include <functional>

#include "solver/design/program.h"

namespace evenkeel::math::design {

// Whether the program is small enough. Each step of the method factors a dense matrix with one row
// for every group.
bool FitsInteriorPoint(const Program& program);

// Improves `incumbent`. Both the rate and the bound are computed again from the library's answer,
// so if the library fails, the only harm is a gap that stays open.
void SolveByInteriorPoint(const Program& program, const std::function<bool()>& keep_going,
                          Incumbent& incumbent);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_SEMIDEFINITE_H_
