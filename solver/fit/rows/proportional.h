// The building blocks of proportional stochastic coordinate descent, which steps along one
// coordinate that is drawn in proportion to the size of the gradient there. See Ghassemi and
// Sarwate, sections III-A and III-B.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_
#define EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/random.h"

namespace evenkeel::math::rows {

// A vector that is zero except in one coordinate.
struct Sample {
  uint32_t index = 0;
  double value = 0;
};

// Draws the estimate of a gradient g in equations (5) and (6): a coordinate j with the probability
// |g_j| / |g|_1, and the value |g|_1 * sign(g_j). Its expected value is g.
class ProportionalSampler {
 public:
  explicit ProportionalSampler(std::vector<double> gradient);

  Sample Draw(Random& random) const;

 private:
  // The cumulative sums of |g_j|, each with the sign of g_j.
  std::vector<double> sums_;
};

// Returns a random stream that depends only on the seed, the agent and the round, so that an agent
// can repeat its draws after a restart.
Random Draws(uint64_t seed, int agent, int64_t round);

// Returns the mean of the vectors that `updates` updates began with. `last` is the vector after
// them, and `moments` is the sum over the updates of their number, counted from 1, times their
// change. Keeping `moments` costs O(1) for an update of one coordinate, where a running sum of the
// vectors would cost their whole length.
std::vector<double> TimeAverage(std::span<const double> last, std::span<const double> moments,
                                int64_t updates);

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_
