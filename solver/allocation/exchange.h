// Holds all agents' holdings in one process, and makes the trades of rcd between them. This is the
// inner loop of that method.

#ifndef EVENKEEL_SOLVER_ALLOCATION_EXCHANGE_H_
#define EVENKEEL_SOLVER_ALLOCATION_EXCHANGE_H_

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "solver/allocation/problem.h"

namespace evenkeel::math {

class Exchange {
 public:
  // Starts from StartingHoldings. The devices' periods are independent, and `problem` must outlive
  // the exchange.
  static std::unique_ptr<Exchange> Make(const Problem& problem, size_t tau);

  virtual ~Exchange() = default;

  // `members` lists groups of tau agents, one after another. Each group in turn trades in every
  // period. Calls that share no agent may run at the same time. After a thread's first trades it
  // allocates nothing.
  virtual void Trade(std::span<const int> members) = 0;

  // The cost of following the holdings. This is far quicker than AdoptHoldings, since it proves
  // nothing.
  virtual double TotalCost() const = 0;
  // The holdings are indexed [agent * periods + period].
  virtual void CopyHoldings(std::vector<double>& holdings) const = 0;
  // Roughly how long one agent's part in a trade takes.
  virtual double nanoseconds() const = 0;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_EXCHANGE_H_
