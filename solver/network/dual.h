// The dual of a network in the form that the block descent of `prcd` and `pcdm` takes: each link's
// price is a block, and each flow is a term. See Application III of Necoara and Clipici.

#ifndef EVENKEEL_SOLVER_NETWORK_DUAL_H_
#define EVENKEEL_SOLVER_NETWORK_DUAL_H_

#include <span>

#include "solver/fit/engine.h"
#include "solver/network/flows.h"

namespace evenkeel::math::network {

// A price is never negative, and pays for the link's capacity.
inline Penalty PricePenalty(double capacity) { return {.linear = capacity, .lower = 0}; }

class Dual {
 public:
  // `flows` must have been confined, and must outlive it. `capacities` may be empty if only the
  // step weights are wanted.
  explicit Dual(const Flows& flows, std::span<const double> capacities = {});
  Dual(const Dual&) = delete;
  Dual& operator=(const Dual&) = delete;

  const BlockProblem& problem() const { return problem_; }

 private:
  SparseMatrix links_;
  BlockProblem problem_;
};

}  // namespace evenkeel::math::network

#endif  // EVENKEEL_SOLVER_NETWORK_DUAL_H_
