// The step counts that Theorems 3.1 to 3.3 of Necoara, Nesterov and Glineur promise for rcd.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "solver/allocation/problem.h"
#include "solver/design/assessment.h"

namespace evenkeel::math {

struct Promises {
  struct Promise {
    const char* theorem;
    // After this many steps from the start of Solve, the mean gap is within the tolerance.
    double steps;
  };

  // Of the theorems whose constants exist.
  std::vector<Promise> promises;
  // Whether a limit, a kink, a linear cost or a cap lies outside what the theorems assume. The
  // counts are then those for smooth costs with the same constants.
  bool conditional = false;
};

// `design` is that of `rule` on `graph`, and the devices' periods are independent. InvalidArgument
// if the problem is unbounded.
absl::StatusOr<Promises> PromisesFor(const Problem& problem, const Graph& graph,
                                     const design::Rule& rule, const design::Assessment& design);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_
