// An allocation problem with all of its devices in one place: minimise the summed cost, with the
// sum of weight * x equal to the total in each period, or at most the total. With limits and
// weights added, this is problem (1) of Necoara, Nesterov and Glineur.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "solver/allocation/device.h"

namespace evenkeel::math {

struct Problem {
  Market market;
  // The amount to share out in each period.
  std::vector<double> total;
  // One name and one device for each agent.
  std::vector<std::string> names;
  std::vector<Device> devices;
  // Set this where no device has a coupling, to spare Solve a pass over a million of them.
  bool independent = false;
};

// InvalidArgument if no plan is cheapest. The message says "unbounded" and names the agents that
// would trade without end.
absl::Status CheckBounded(const Problem& problem);

// The quantum, or smallest amount that a cluster's ledger counts, if the scenario names none. It is
// a power of two, about 2^-52 of the amounts that the problem can move, so it vanishes beside the
// tolerance, and 2^62 quanta hold a cluster 1,000 times larger. A huge limit that stands for "no
// limit" does not coarsen it. `devices` may be empty, for a coordinator that knows only the total.
double DefaultQuantum(const Problem& problem);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_
