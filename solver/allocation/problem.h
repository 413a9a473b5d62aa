// An allocation problem, whole.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "solver/allocation/device.h"

namespace evenkeel::math {

struct Problem {
  Market market;
  // One for each period.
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

// A power of two, about 2^-52 of the amounts that the problem can move: it vanishes beside the
// tolerance, and 2^62 quanta hold a cluster 1,000 times larger. A huge limit that stands for "no
// limit" does not coarsen it. `devices` may be empty, for a coordinator that knows only the total.
double DefaultQuantum(const Problem& problem);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROBLEM_H_
