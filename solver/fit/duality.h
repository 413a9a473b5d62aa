// Measures how far a fit is from its optimum: by the Fenchel duality gap, or by a residual where no
// bound exists. Every method for fits is measured in this way.
//
// The dual point is the rows' loss slopes, scaled down until every block's conjugate is finite.
// With g = X' * slopes / rows, the bound is
//   -(mean conjugate of the loss at scale * slope) - (sum of the blocks' conjugates at -scale * g).

#ifndef EVENKEEL_SOLVER_FIT_DUALITY_H_
#define EVENKEEL_SOLVER_FIT_DUALITY_H_

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "solver/fit/fit_problem.h"
#include "solver/termination.h"

namespace evenkeel::math {

// Whether scaling always makes the conjugates finite: with any penalty, or with both limits.
bool HasBound(const Penalty& penalty);

// With an intercept, the dual point must add up to zero. This shifts the slopes so that they do.
// The nearer the intercept is to its best value, the smaller the shift.
void BalanceSlopes(Loss loss, std::span<const double> labels, std::span<double> slopes);
// The same for some of the rows, given the mean slope of all, and the mean of their sizes.
void BalanceSlopes(Loss loss, std::span<const double> labels, double mean, double mean_size,
                   std::span<double> slopes);

// What the bound needs of some blocks. Agents that hold columns each fill one, and merge them.
struct DualSums {
  // `gradient` is g for the block's features.
  void Add(const Penalty& penalty, std::span<const double> gradient);
  void Merge(const DualSums& other);

  // loss_conjugate(scale) is the mean conjugate of the loss: SumLossConjugate / rows.
  double Bound(const std::function<double(double)>& loss_conjugate) const;

  // For any s <= scale, the conjugates add up to at most base + s * rise.
  double scale = 1;
  double base = 0;
  double rise = 0;
  // For any s <= idle_scale they add up to `base`. That is the better bound where a limit is very
  // far or l2 is very small.
  double idle_scale = 1;
};

// One variable's part of Result.residual before the division by the objective's root: its least
// slope, for its column scaled to a mean square of 1. The intercept's mean square is 1.
inline double ScaledSlope(double least_slope, double mean_square) {
  return mean_square > 0 ? std::abs(least_slope) / std::sqrt(mean_square) : 0;
}
// The same for a column at `x`, from the rows' slopes. With an intercept, `mean_slope` is theirs,
// and a column that lies far from zero counts as centred.
double ScaledSlopeOf(const SparseColumn& column, const Penalty& penalty, double x,
                     std::span<const double> slopes, std::optional<double> mean_slope);
inline double RelativeResidual(double largest_scaled_slope, double objective) {
  return largest_scaled_slope / std::max(1.0, std::sqrt(objective));
}

struct FitCertificate {
  // What the tolerance applies to: the relative gap, or else the residual.
  double error() const;
  // What solver/termination.h decides from. It has no error if neither of the two is known yet.
  AnswerEvidence Evidence(double tolerance) const;

  double objective = 0;
  // Once the model is measured, exactly one of these is present: the bound if HasBound.
  std::optional<double> bound;
  std::optional<double> residual;
};

// Measures a model from the data alone, in two passes over it.
FitCertificate CertifyFit(const Dataset& data, const FitSettings& settings,
                          std::span<const double> weights, double intercept);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_DUALITY_H_
