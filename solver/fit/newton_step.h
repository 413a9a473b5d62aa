// One step of the proximal Newton method for a fit. Given the gradient g and the Hessian H of the
// loss at x0, it finds the d that approximately minimises g'd + d'Hd / 2 + the penalties at x0 + d.
//
// Coordinate descent finds out which variables leave their kinks and limits. If it then slows down,
// it alternates with conjugate gradients on those variables.

#ifndef EVENKEEL_SOLVER_FIT_NEWTON_STEP_H_
#define EVENKEEL_SOLVER_FIT_NEWTON_STEP_H_

#include <functional>
#include <span>
#include <vector>

#include "solver/fit/engine.h"
#include "solver/fit/hessian.h"
#include "solver/random.h"

namespace evenkeel::math {

class NewtonStep {
 public:
  // Only the blocks of `set` are used, and not its terms. `hessian` must have just been reset, and
  // `start` is x0. The other arguments must outlive the step.
  NewtonStep(const BlockProblem& set, Hessian& hessian, std::span<const double> gradient,
             std::span<const double> start, Random& random);

  // Iterates until the coordinate steps have shrunk to `share` of their first length, or until
  // `go_on` returns false.
  void Solve(double share, const std::function<bool()>& go_on);

  // The point reached, x0 + d.
  const std::vector<double>& x() const { return x_; }

 private:
  std::span<const int> Variables(int block) const {
    return std::span(numbers_).subspan(set_.starts[block],
                                       set_.starts[block + 1] - set_.starts[block]);
  }

  // Sweep steps every block once, through the other two. Each returns the size of its steps: the
  // sum of their squares, weighted by the diagonal of H.
  double Sweep();
  double StepAlone(int block);
  double StepTogether(std::span<const int> blocks);

  // Fills `variables_` with the variables of the blocks, and `slopes_` with the model's slopes
  // there.
  void Gather(std::span<const int> blocks);
  // Fills `targets_` with where proximal steps from `slopes_` lead, and returns the size of those
  // steps.
  double ComputeTargets(std::span<const int> blocks);
  // Moves `variables_` to `targets_`, or as far that way as is sure to descend.
  void MoveTowardsTargets(std::span<const int> blocks);

  // Runs conjugate gradients until the size of the steps is well within `goal`.
  void DescendOnFace(double goal, const std::function<bool()>& go_on);

  const BlockProblem& set_;
  Hessian& hessian_;
  std::span<const double> gradient_;
  Random& random_;
  std::vector<double> x_;
  // The numbers 0, 1, 2 and so on, of which Variables returns a range.
  std::vector<int> numbers_;
  // The blocks, in the order of the present sweep.
  std::vector<int> order_;
  // The variables that are moved together. The three vectors below have an entry for each of them.
  std::vector<int> variables_;
  std::vector<double> slopes_;
  std::vector<double> targets_;
  std::vector<double> steps_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_NEWTON_STEP_H_
