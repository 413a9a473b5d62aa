// The step control of `auto` in a fit by features, where each agent holds some columns.
//
// The method is an accelerated proximal gradient method (FISTA, by Beck and Teboulle). x is the
// accepted weights. Each round goes from the extrapolated point y = x + momentum * (x - the
// previous x) to a candidate for the next x. The metric of the step is block diagonal: each agent's
// own block of the Hessian, times a common factor, the damping.
//
// This file is the aggregator's part, which needs only sums over the agents. It chooses the
// momentum and the damping, moves the intercept, and accepts or rejects each candidate. The
// momentum restarts by the gradient test of O'Donoghue and Candes.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_STEP_CONTROL_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_STEP_CONTROL_H_

namespace evenkeel::math::features {

// Means over all rows, at y. Each agent contributes the part of its home rows.
struct RowSums {
  // The means of the loss's derivative, of its absolute value, and of the second derivative.
  double slope = 0;
  double steepness = 0;
  double curvature = 0;
};

// Sums over the agents that describe the step to the candidate. They are measured in the metric
// without its damping. With an intercept, that is the metric of the centred columns.
struct StepSums {
  // The squared length of the step, |candidate - y|^2.
  double energy = 0;
  // (y - candidate) . (candidate - x). It is positive if the step went against the momentum.
  double recoil = 0;
  // How much the mean prediction, weighted by the rows' curvatures, rises from y to the candidate
  // (`lift`) and from x to the candidate (`travel`). The intercept has to make up for it.
  double lift = 0;
  double travel = 0;
};

// Whether `objective` is no higher than `other`, apart from rounding.
bool NoWorse(double objective, double other);

// In each round the caller reads momentum() and damping(), and then calls Propose and Weigh.
class StepControl {
 public:
  StepControl(bool has_intercept, double intercept, double objective)
      : has_intercept_(has_intercept), x_(intercept), before_(intercept), objective_(objective) {}

  double momentum() const;
  double damping() const { return damping_; }
  // Drops the momentum, so that the next y is x.
  void Restart() { t_ = 1; }

  double InterceptAtY() const { return x_ + momentum() * (x_ - before_); }
  // Completes the agents' candidate with a step of the intercept, and returns the new intercept.
  double Propose(const RowSums& sums, const StepSums& step_sums);
  // Returns whether the candidate, which has this objective, is accepted as the next x, and adapts
  // the damping and the momentum. `bend` is the curvature that the loss showed along the step: the
  // mean over rows of the change of the slope times the change of the prediction, both from y.
  bool Weigh(double objective, double bend);

 private:
  bool has_intercept_;
  // The intercept at x, at the previous x and at the candidate.
  double x_;
  double before_;
  double candidate_ = 0;
  double objective_;
  StepSums step_;
  double damping_ = 1;
  // The sequence t of FISTA, from which the momentum follows. It is 1 after a restart.
  double t_ = 1;
};

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_STEP_CONTROL_H_
