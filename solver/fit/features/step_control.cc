#include "solver/fit/features/step_control.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace evenkeel::math::features {
namespace {

// A step is accepted if the true curvature along it is at most this many times the model's. With
// any factor under 2 the step still descends.
constexpr double kCurvatureSlack = 1.3;
constexpr double kLeastDamping = 0.1;
constexpr double kMostDamping = 1e30;
// A damping above this comes from a passing change in the loss's curvature, and not from the
// overlap of the agents' columns, so it is lowered faster.
constexpr double kHighDamping = 16;

double NextFistaT(double t) { return (1 + std::sqrt(1 + 4 * t * t)) / 2; }

}  // namespace

bool NoWorse(double objective, double other) { return objective <= other * (1 + 1e-13); }

double StepControl::momentum() const { return (t_ - 1) / NextFistaT(t_); }

double StepControl::Propose(const RowSums& sums, const StepSums& step_sums) {
  step_ = step_sums;
  if (!has_intercept_) return candidate_;
  const double step = -sums.slope / (damping_ * sums.curvature);
  candidate_ = InterceptAtY() + step - step_sums.lift;
  step_.energy += sums.curvature * step * step;
  step_.recoil -= sums.curvature * step * (candidate_ - x_ + step_sums.travel);
  return candidate_;
}

bool StepControl::Weigh(double objective, double bend) {
  const double needed = step_.energy > 0 ? bend / step_.energy : 0;
  const bool too_long = needed > kCurvatureSlack * damping_;
  if (too_long || !NoWorse(objective, objective_)) {
    if (too_long || t_ == 1) {
      damping_ *= too_long ? std::min(1.1 * needed / damping_, 16.0) : 2;
      damping_ = std::min(damping_, kMostDamping);
    } else {
      Restart();
    }
    return false;
  }
  damping_ = std::max({kLeastDamping, damping_ * (damping_ > kHighDamping ? 0.5 : 0.9), needed});
  objective_ = objective;
  before_ = std::exchange(x_, candidate_);
  t_ = step_.recoil > 0 ? 1 : NextFistaT(t_);
  return true;
}

}  // namespace evenkeel::math::features
