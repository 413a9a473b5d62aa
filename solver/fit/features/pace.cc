#include "solver/fit/features/pace.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace evenkeel::math::features {
namespace {

// A step is accepted if the true curvature along it is at most this many times the model's. With
// any factor under 2 the step still descends.
constexpr double kLeeway = 1.3;
constexpr double kLeastDamping = 0.1;
constexpr double kMostDamping = 1e30;
// A damping above this comes from a passing change in the loss's curvature, and not from the
// overlap of the agents' columns, so it is lowered faster.
constexpr double kHighDamping = 16;

double NextRun(double run) { return (1 + std::sqrt(1 + 4 * run * run)) / 2; }

}  // namespace

bool NoWorse(double objective, double other) { return objective <= other * (1 + 1e-13); }

double Pace::momentum() const { return (run_ - 1) / NextRun(run_); }

double Pace::Propose(const RowSums& sums, const Stride& stride) {
  stride_ = stride;
  if (!has_intercept_) return candidate_;
  const double step = -sums.slope / (damping_ * sums.curvature);
  candidate_ = InterceptAtY() + step - stride.lift;
  stride_.energy += sums.curvature * step * step;
  stride_.recoil -= sums.curvature * step * (candidate_ - x_ + stride.travel);
  return candidate_;
}

bool Pace::Weigh(double objective, double bend) {
  const double needed = stride_.energy > 0 ? bend / stride_.energy : 0;
  const bool too_long = needed > kLeeway * damping_;
  if (too_long || !NoWorse(objective, objective_)) {
    if (too_long || run_ == 1) {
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
  run_ = stride_.recoil > 0 ? 1 : NextRun(run_);
  return true;
}

}  // namespace evenkeel::math::features
