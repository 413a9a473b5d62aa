// What an interior-point step needs of a cost that is neither quadratic nor piecewise linear.

#ifndef EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_
#define EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_

#include "solver/allocation/cost.h"

namespace evenkeel::math {

// The mean curvature from x to where the slope is less by `error`, as the multipliers have it. The
// tangent would creep along a flat tail, and then leap across the bend.
double SecantCurvature(const Cost& cost, double x, double error);

// The inverse of the share of `step` over which a quadratic model at x can be trusted.
double Distrust(const Cost& cost, double x, double step);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SMOOTH_COST_H_
