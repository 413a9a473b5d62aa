#include "solver/design/lbfgs.h"

#include <Eigen/Core>
#include <algorithm>
#include <deque>
#include <utility>

namespace evenkeel::math::design {
namespace {

constexpr size_t kSecantsKept = 4;

std::span<double> Entries(Eigen::VectorXd& vector) {
  return {vector.data(), static_cast<size_t>(vector.size())};
}

// One past step, the change of the gradient along it, and the inner product of the two.
struct Secant {
  Eigen::VectorXd step;
  Eigen::VectorXd change;
  double curvature = 0;
  double weight = 0;
};

}  // namespace

void MinimiseByLbfgs(const LbfgsProblem& problem, int steps, std::span<double> point) {
  Eigen::Map<Eigen::VectorXd> x(point.data(), std::ssize(point));
  Eigen::VectorXd gradient(x.size());
  Eigen::VectorXd trial(x.size());
  Eigen::VectorXd trial_gradient(x.size());
  Eigen::VectorXd uphill;
  double value = problem.evaluate(point, Entries(gradient));
  // The newest secant comes first.
  std::deque<Secant> secants;
  double scale = 1;
  for (int step = 0; step < steps && problem.go_on(); ++step) {
    // Nocedal's two-loop recursion multiplies the gradient by the approximate inverse Hessian.
    uphill = gradient;
    for (Secant& secant : secants) {
      secant.weight = secant.step.dot(uphill) / secant.curvature;
      uphill -= secant.weight * secant.change;
    }
    problem.precondition(Entries(uphill));
    uphill *= secants.empty() ? 0.1 * x.norm() / uphill.norm() : scale;
    for (size_t index = secants.size(); index-- > 0;) {
      const auto& secant = secants[index];
      uphill += (secant.weight - secant.change.dot(uphill) / secant.curvature) * secant.step;
    }

    // Backtrack until Armijo's condition holds. The tests are written so that a NaN fails them.
    const double slope = gradient.dot(uphill);
    double length = 1;
    for (;; length /= 4) {
      if (const bool measurable = length * slope > 1e-15; !measurable) return;
      trial = x - length * uphill;
      const double reached = problem.evaluate(Entries(trial), Entries(trial_gradient));
      if (reached <= value - 1e-4 * length * slope) {
        value = reached;
        break;
      }
    }

    Secant secant;
    if (secants.size() == kSecantsKept) {
      secant = std::move(secants.back());
      secants.pop_back();
    }
    secant.step = trial - x;
    secant.change = trial_gradient - gradient;
    secant.curvature = secant.step.dot(secant.change);
    x = trial;
    gradient.swap(trial_gradient);
    if (secant.curvature <= 0) continue;
    trial = secant.change;
    problem.precondition(Entries(trial));
    scale = secant.curvature / secant.change.dot(trial);
    secants.push_front(std::move(secant));
  }
}

}  // namespace evenkeel::math::design
