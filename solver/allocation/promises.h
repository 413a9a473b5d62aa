// The numbers of steps after which the method rcd is guaranteed to be within the tolerance, on
// average. They follow from Theorems 3.1 to 3.3 of Necoara, Nesterov and Glineur, "Random block
// coordinate descent methods for linearly constrained optimization over networks".

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "solver/allocation/problem.h"
#include "solver/design/assessment.h"

namespace evenkeel::math {

struct Promises {
  struct Promise {
    // The theorem's number, such as "3.1".
    const char* theorem;
    // After this many steps from the start of Solve, the mean gap is within the tolerance.
    double steps;
  };

  // One for each theorem whose constants exist for this problem.
  std::vector<Promise> promises;
  // Whether a limit, a kink, a linear cost or a cap lies outside what the theorems assume. The
  // counts are then those for smooth costs with the same constants.
  bool conditional = false;
};

// `design` must be the assessment of `rule` on `graph`, and no device may have a coupling.
// InvalidArgument if the problem is unbounded.
absl::StatusOr<Promises> PromisesFor(const Problem& problem, const Graph& graph,
                                     const design::Rule& rule, const design::Assessment& design);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROMISES_H_
