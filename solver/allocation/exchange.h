// All agents' holdings in one process, and trades among them.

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

  // One trade, in every period, for each group of tau members in turn. Calls that share no agent
  // may run at once. After a thread's first trades it allocates nothing.
  virtual void Trade(std::span<const int> members) = 0;

  // The cost of following the holdings. Far quicker than AdoptHoldings, since it proves nothing.
  virtual double TotalCost() const = 0;
  // Indexed [agent * periods + period].
  virtual void CopyHoldings(std::vector<double>& holdings) const = 0;
  // Roughly what one agent's part in a trade takes.
  virtual double nanoseconds() const = 0;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_EXCHANGE_H_
