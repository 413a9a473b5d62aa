// Minimises a smooth function by the limited-memory BFGS method, with a preconditioner.

#ifndef EVENKEEL_SOLVER_DESIGN_DESCENT_H_
#define EVENKEEL_SOLVER_DESIGN_DESCENT_H_

#include <functional>
#include <span>

namespace evenkeel::math::design {

struct Descent {
  // Gives the value at a point, and sets the gradient.
  std::function<double(std::span<const double> point, std::span<double> gradient)> evaluate;
  // Multiplies a vector by a rough inverse of the Hessian, up to scale.
  std::function<void(std::span<double>)> precondition;
  // Asked before each step.
  std::function<bool()> go_on;
};

// Takes up to `steps` steps from `point`, and fewer if rounding ends the descent.
void Descend(const Descent& descent, int steps, std::span<double> point);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_DESCENT_H_
