// The loss of one row, as a function of its prediction z. Under the logistic loss the label y is -1
// or +1.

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

// The derivative by z.
inline double LossSlope(Loss loss, double y, double z) {
  return loss == Loss::kSquared ? z - y : -y / (1 + std::exp(y * z));
}

// The largest second derivative.
inline double LossCurvature(Loss loss) { return loss == Loss::kSquared ? 1 : 0.25; }

// The functions below work on many rows at once, with the processor's vector instructions.

// The sum of LossValue.
double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z);

// The same, and each row's first and second derivative. `curvatures` may be empty.
double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z,
               std::span<double> slopes, std::span<double> curvatures);

// The sum of the losses' convex conjugates at scale * slope, for 0 <= scale <= 1.
double SumLossConjugate(Loss loss, std::span<const double> y, std::span<const double> slopes,
                        double scale);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_LOSS_H_
