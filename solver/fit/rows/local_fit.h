// The local subproblem of `auto` in a fit by rows: the best model for one agent's rows and their
// share of the penalty, under the pull of the agent's edges (see edge.h).

#ifndef EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_
#define EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_

#include <span>
#include <vector>

#include "solver/fit/rows/shard.h"

namespace evenkeel::math::rows {

// Minimises
//   summed loss + rows * penalty + sum_j weight_j * (model_j - target_j)^2 / 2
// by proximal Newton steps. Within a step, sweeps of coordinate descent find the coordinates that
// sit at a kink or a limit, and conjugate gradients solve for the others. Each call starts from the
// last answer, and no matrix is formed beside the data.
class LocalFit {
 public:
  // `shard` must outlive it.
  explicit LocalFit(const Shard& shard);

  const std::vector<double>& model() const { return model_; }

  // Moves model() most of the way to the minimum, in a bounded number of passes over the rows.
  // Returns an estimate of the remaining error, as the sum of weight * distance^2.
  double Improve(std::span<const double> weights, std::span<const double> targets);

 private:
  const Penalty& PenaltyOf(size_t coordinate) const;
  // The squared length of the step from `model_` to `next_`, in the norm of the weights.
  double SquaredLength() const;
  // The derivative of the quadratic model at `next_`, without the penalty.
  double Slope(size_t j) const;
  // These three move `next_` towards the minimum of the quadratic model. FindStep alternates the
  // other two. It and Sweep return the squared error that is left.
  double FindStep();
  double Sweep();
  void ConjugateGradients();
  // Returns a share of the way to `next_` at which the objective is no higher, found by halving.
  double LineSearch() const;

  const Shard& shard_;
  Penalty penalty_;
  // The intercept's penalty, which is zero.
  Penalty no_penalty_;
  std::vector<double> model_;
  // The members below are scratch space for one call of Improve.
  std::span<const double> weights_;
  std::span<const double> targets_;
  std::vector<double> next_;
  // The diagonal of the quadratic model's Hessian.
  std::vector<double> diagonal_;
  // These have one number for each row. `shifts_` is the change of the predictions along a step.
  std::vector<double> predictions_;
  std::vector<double> shifts_;
  std::vector<double> slopes_;
  std::vector<double> curvatures_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_LOCAL_FIT_H_
