// The best model for one agent's rows and their share of the penalty, under its edges' pull.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_
#define EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_

#include <span>
#include <vector>

#include "solver/fit/rows/shard.h"

namespace evenkeel::math::rows {

// It minimises the summed loss + rows * penalty + sum_j weight_j * (model_j - target_j)^2 / 2, by
// Newton steps. Sweeps of coordinate descent find the weights that are at a kink, and conjugate
// gradients the rest. It goes on from its last answer, and needs no matrix but the rows.
class LocalFit {
 public:
  // `shard` outlives it.
  explicit LocalFit(const Shard& shard);

  const std::vector<double>& model() const { return model_; }

  // Goes most of the way, in a bounded number of passes over the rows. Returns about how much is
  // left, as the sum of weight * distance^2.
  double Improve(std::span<const double> weights, std::span<const double> targets);

 private:
  const Penalty& PenaltyOf(size_t coordinate) const;
  // Of the step from `model_` to `next_`, by the weights.
  double SquaredLength() const;
  // Of the quadratic model at `next_`, without the penalty.
  double Slope(size_t j) const;
  // These move `next_` towards the least of the quadratic model. Two return its squared error.
  double FindStep();
  double Sweep();
  void Conjugate();
  // The share of the way to `next_` that lowers the objective.
  double SafeShare() const;

  const Shard& shard_;
  Penalty penalty_;
  Penalty none_;
  std::vector<double> model_;
  // The rest serves one call of Improve.
  std::span<const double> weights_;
  std::span<const double> targets_;
  std::vector<double> next_;
  // The quadratic model's second derivatives.
  std::vector<double> bends_;
  // One a row.
  std::vector<double> predictions_;
  std::vector<double> shifts_;
  std::vector<double> slopes_;
  std::vector<double> curvatures_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_
