// Proportional stochastic coordinate descent (Ghassemi and Sarwate, sections III-A and III-B).

#ifndef EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_
#define EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/random.h"

namespace evenkeel::math::rows {

// A vector that is zero but for one coordinate.
struct Sample {
  uint32_t index = 0;
  double value = 0;
};

// (5) and (6): |g|_1 * sign(g_j) at a j that is drawn in proportion to |g_j|. Its mean is g.
class ProportionalSampler {
 public:
  explicit ProportionalSampler(std::vector<double> gradient);

  Sample Draw(Random& random) const;

 private:
  // The running sum of the sizes, each with the sign of its last term.
  std::vector<double> sums_;
};

// A stream of its own for each agent and round.
Random Draws(uint64_t seed, int agent, int64_t round);

// The mean of the vectors that `updates` updates began with, from the last vector and the sum over
// the updates of their number, counted from 1, times their change. So an update costs O(1).
std::vector<double> TimeAverage(std::span<const double> last, std::span<const double> moments,
                                int64_t updates);

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_PROPORTIONAL_H_
