// The pass over all features that certifies a point and finds the blocks that want to move.

#ifndef EVENKEEL_SOLVER_FIT_SCREEN_H_
#define EVENKEEL_SOLVER_FIT_SCREEN_H_

#include <span>
#include <vector>

#include "solver/fit/duality.h"
#include "solver/fit/fit_problem.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math {

// It skips a feature at zero until the slopes have drifted far enough to bring its gradient to the
// kink: by the Cauchy-Schwarz inequality that moves by at most the column's length times the drift.
class Screen {
 public:
  struct Candidate {
    // How far its gradient is past the kink, for a column with a mean square of 1. Negative if
    // short.
    double urge;
    int block;
  };
  struct Findings {
    DualSums dual;
    // The largest ScaledSlope.
    double steepest = 0;
    // The blocks that are not zero, and those at zero that are past their kink or near it.
    std::vector<int> support;
    std::vector<Candidate> candidates;
  };

  // The arguments must outlive it.
  Screen(const SparseMatrix& matrix, const FitBlocks& blocks, ThreadPool& thread_pool);

  Findings Pass(std::span<const double> slopes, std::span<const double> weights);

  // The next pass does not skip the block.
  void Watch(int block) { due_[block] = 0; }

  // Of a feature that the last pass did not skip.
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
  // The sum of the root mean squares of the slopes' changes, and each block's next visit by it.
  double drift_ = 0;
  std::vector<double> due_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_SCREEN_H_
