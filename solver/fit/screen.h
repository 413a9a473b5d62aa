// Screening: the pass over all features of a fit that gathers the evidence for the duality gap, and
// finds the blocks that the next working set should hold. A block at zero stays there while its
// gradient is smaller than its kink, which is the penalty's slope at zero.

#ifndef EVENKEEL_SOLVER_FIT_SCREEN_H_
#define EVENKEEL_SOLVER_FIT_SCREEN_H_

#include <span>
#include <vector>

#include "solver/fit/duality.h"
#include "solver/fit/fit_problem.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math {

// Most features stay at zero, so the pass skips a feature until the rows' slopes have drifted far
// enough that its gradient could have reached the kink. That is safe: by the Cauchy-Schwarz
// inequality, the gradient changes by at most the column's length times the drift.
class Screen {
 public:
  // A block at zero that may be worth moving.
  struct Candidate {
    // How far its gradient is past the kink, for a column scaled to a mean square of 1. It is
    // negative if the gradient is still short of the kink.
    double violation;
    int block;
  };
  struct Findings {
    DualSums dual;
    // The largest ScaledSlope.
    double steepest = 0;
    // The blocks that are not zero.
    std::vector<int> support;
    // The blocks at zero whose gradient is past the kink or near it.
    std::vector<Candidate> candidates;
  };

  // The arguments must outlive it.
  Screen(const SparseMatrix& matrix, const FitBlocks& blocks, ThreadPool& thread_pool);

  // `slopes` has the derivative of each row's loss, and `weights` the weight of each feature.
  Findings Pass(std::span<const double> slopes, std::span<const double> weights);

  // Makes sure that the next pass does not skip the block.
  void Watch(int block) { due_[block] = 0; }

  // It is up to date only for a feature that the last pass did not skip.
  double gradient(int feature) const { return gradient_[feature]; }
  double root_mean_square(int feature) const { return sizes_[feature]; }

 private:
  void VisitAlone(int block, const double* slopes, std::span<const double> weights,
                  Findings& found);
  void VisitGroup(int block, const double* slopes, std::span<const double> weights,
                  Findings& found);
  double Measure(int feature, const double* slopes);

  const SparseMatrix& matrix_;
  const FitBlocks& blocks_;
  ThreadPool& thread_pool_;
  std::vector<double> gradient_;
  std::vector<double> sizes_;
  std::vector<double> last_slopes_;
  bool first_ = true;
  // The sum over all passes of the root mean square of the slopes' change.
  double drift_ = 0;
  // For each block, the value of `drift_` from which on it must be visited again.
  std::vector<double> due_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_SCREEN_H_
