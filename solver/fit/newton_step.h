// One step of a proximal Newton method: from x0, it minimises g'd + d'Hd / 2 + the penalties at
// x0 + d.
//
// Coordinate descent finds the variables that are off their kinks and limits. Where it then slows
// down, conjugate gradients on those variables take over.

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
  // Of `set` it uses the blocks alone. `hessian` has been reset. All must outlive the step.
  NewtonStep(const BlockProblem& set, Hessian& hessian, std::span<const double> gradient,
             std::span<const double> start, Random& random);

  // Goes on until the steps have shrunk to `share` of their first size, or until `go_on` says no.
  void Solve(double share, const std::function<bool()>& go_on);

  // x0 + d.
  const std::vector<double>& x() const { return x_; }

 private:
  std::span<const int> Variables(int block) const {
    return std::span(numbers_).subspan(set_.starts[block],
                                       set_.starts[block + 1] - set_.starts[block]);
  }

  // Each returns the sum of its steps' squares, weighed by H's diagonal.
  double Sweep();
  double StepAlone(int block);
  double StepTogether(std::span<const int> blocks);

  // Fills variables_ with those of the blocks, and slopes_ with their slopes.
  void Gather(std::span<const int> blocks);
  // Fills targets_ with the proximal steps from slopes_, and returns their size.
  double Aim(std::span<const int> blocks);
  // Moves variables_ to targets_, or as far that way as is sure to descend.
  void Approach(std::span<const int> blocks);

  // In newton_face.cc. `goal` is a size of the steps at which to end.
  void DescendOnFace(double goal, const std::function<bool()>& go_on);

  const BlockProblem& set_;
  Hessian& hessian_;
  std::span<const double> gradient_;
  Random& random_;
  std::vector<double> x_;
  // 0, 1, 2 and so on.
  std::vector<int> numbers_;
  std::vector<int> order_;
  // The variables that are moved together, and for each of them:
  std::vector<int> variables_;
  std::vector<double> slopes_;
  std::vector<double> targets_;
  std::vector<double> steps_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_NEWTON_STEP_H_
