// The dual of a network as a problem of blocks and terms, for `prcd` and `pcdm`.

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
  // `flows` are confined, and outlive it. Step weights need no capacities.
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
