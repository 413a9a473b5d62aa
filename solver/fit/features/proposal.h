// One agent's candidate under `auto`: see pace.h.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_

#include <span>
#include <vector>

#include "solver/fit/engine.h"
#include "solver/fit/features/home.h"

namespace evenkeel::math::features {

struct Outlook {
  // The agent's blocks, and their variables at x and at y.
  const BlockProblem& problem;
  std::span<const double> x;
  std::span<const double> y;
  // At y, for every row. Only those that the blocks read need to be right.
  const RowModel& rows;
  RowSums sums;
  // Whether the columns count as centred, as they do beside an intercept.
  bool centred = false;
  double damping = 1;
};

// Minimises the penalties plus a quadratic model of the loss, by coordinate descent from x.
Stride ProposeWeights(const Outlook& outlook, std::vector<double>& candidate);

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_PROPOSAL_H_
