// What an interior-point step needs of a cost that is neither quadratic nor piecewise linear.

#ifndef EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_
#define EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_

#include "solver/allocation/cost.h"

namespace evenkeel::math {

// The mean curvature between x and the point whose slope is less by `error`, which is where the
// multipliers would put x. With the curvature at x alone, steps would creep along a flat tail and
// then leap across the bend.
double SecantCurvature(const Cost& cost, double x, double error);

// The inverse of the share of `step` over which a quadratic model at x can be trusted. It shortens
// the step in the same way as a limit does; see Barrier::Blocking.
double ModelBlocking(const Cost& cost, double x, double step);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_
