// Minimises a smooth function by the limited-memory BFGS method (L-BFGS), with a preconditioner and
// a backtracking line search.

#ifndef EVENKEEL_SOLVER_DESIGN_LBFGS_H_
#define EVENKEEL_SOLVER_DESIGN_LBFGS_H_

#include <functional>
#include <span>

namespace evenkeel::math::design {

struct LbfgsProblem {
  // Returns the function's value at a point, and sets its gradient there.
  std::function<double(std::span<const double> point, std::span<double> gradient)> evaluate;
  // Multiplies a vector in place by a rough inverse of the Hessian, whose scale does not matter.
  std::function<void(std::span<double>)> precondition;
  // Is called before each step. Returning false ends the minimisation.
  std::function<bool()> go_on;
};

// Moves `point` by up to `steps` steps. It ends sooner if the decrease is lost in rounding.
void MinimiseByLbfgs(const LbfgsProblem& problem, int steps, std::span<double> point);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_LBFGS_H_
