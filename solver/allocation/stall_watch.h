// Detects that an iterative method for an allocation has stopped closing its gap.

#ifndef EVENKEEL_SOLVER_ALLOCATION_STALL_WATCH_H_
#define EVENKEEL_SOLVER_ALLOCATION_STALL_WATCH_H_

#include <algorithm>
#include <cstdint>

#include "solver/allocation/solve.h"

namespace evenkeel::math {

// Looks at a run each time that its length has doubled, and no more often than every `patience`
// steps.
class StallWatch {
 public:
  explicit StallWatch(int64_t patience) : patience_(patience) {}

  // Call it with the same run's solution as the run goes on.
  bool Stalled(const Solution& solution) {
    if (solution.steps < next_) return false;
    const double gap = solution.objective - solution.bound.value_or(solution.objective);
    const bool stalled = objective_ - solution.objective <= kLeastProgress * gap;
    objective_ = solution.objective;
    next_ = solution.steps + std::max(solution.steps, patience_);
    return stalled;
  }

 private:
  // Progress has ended when the later half of a run closed less than this share of the gap.
  static constexpr double kLeastProgress = 1e-3;

  int64_t patience_;
  int64_t next_ = 0;
  double objective_ = kInfinity;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_STALL_WATCH_H_
