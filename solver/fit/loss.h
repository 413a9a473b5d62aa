// The loss functions of a fit. The loss of one row is a function of its label y and its prediction
// z. The squared loss is (z - y)^2 / 2. The logistic loss is log(1 + exp(-y * z)), with y = -1 or
// +1.

#ifndef EVENKEEL_SOLVER_FIT_LOSS_H_
#define EVENKEEL_SOLVER_FIT_LOSS_H_

#include <algorithm>
#include <cmath>
#include <span>

namespace evenkeel::math {

enum class Loss { kLogistic, kSquared };

inline double LossValue(Loss loss, double y, double z) {
  if (loss == Loss::kSquared) return (z - y) * (z - y) / 2;
  return std::max(-y * z, 0.0) + std::log1p(std::exp(-std::abs(z)));
}

// Returns the derivative of the loss by z.
inline double LossSlope(Loss loss, double y, double z) {
  return loss == Loss::kSquared ? z - y : -y / (1 + std::exp(y * z));
}

// Returns the largest second derivative that the loss has anywhere.
inline double LossCurvature(Loss loss) { return loss == Loss::kSquared ? 1 : 0.25; }

// The functions below work on many rows at once, with the processor's vector instructions.

// Returns the sum of LossValue over the rows.
double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z);

// Returns the same sum, and sets each row's first and second derivative. `curvatures` may be empty.
double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z,
               std::span<double> slopes, std::span<double> curvatures);

// Returns the sum of the losses' convex conjugates at scale * slope, for 0 <= scale <= 1. The dual
// bound in duality.h is made from it.
double SumLossConjugate(Loss loss, std::span<const double> y, std::span<const double> slopes,
                        double scale);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_LOSS_H_
