// Computes one agent's part of the candidate under `auto` in a fit by features. step_control.h
// describes the method.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_

#include <span>
#include <vector>

#include "solver/fit/engine.h"
#include "solver/fit/features/home_rows.h"

namespace evenkeel::math::features {

// What defines the agent's quadratic model of the loss around y.
struct ModelInputs {
  // The agent's blocks, and the values of their variables at x and at y.
  const BlockProblem& problem;
  std::span<const double> x;
  std::span<const double> y;
  // The loss's derivatives at y, for every row. Only the rows that the blocks read need to be
  // right.
  const RowModel& rows;
  RowSums sums;
  // Whether the columns are treated as centred, as they are in a fit with an intercept.
  bool centred = false;
  double damping = 1;
};

// Sets `candidate` to an approximate minimiser of the penalties plus the quadratic model, found by
// coordinate descent from x. Returns this agent's part of the sums that describe the step.
StepSums ProposeWeights(const ModelInputs& inputs, std::vector<double>& candidate);

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_
