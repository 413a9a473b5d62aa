// `auto` where agents hold columns: an accelerated proximal gradient method, whose metric is the
// Hessian's blocks on the diagonal, one an agent, times a damping. Each round goes from the point
// y = x + momentum * (x - the x before it) to a candidate for the next x.
//
// This is the part that needs only sums. It restarts as O'Donoghue and Candes do, by the gradient.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_PACE_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_PACE_H_

namespace evenkeel::math::features {

// Means over all rows, at y. Each home adds its part.
struct RowSums {
  // Of the loss's derivative, its absolute value, and its second derivative.
  double slope = 0;
  double steepness = 0;
  double curvature = 0;
};

// What the agents' candidates add up to. With an intercept the metric is that of centred columns.
struct Stride {
  // In the metric without its damping: |candidate - y|^2, and (y - candidate) . (candidate - x).
  double energy = 0;
  double recoil = 0;
  // The rise of the mean prediction, weighted by curvature, from y and from x.
  double lift = 0;
  double travel = 0;
};

// Whether an objective is no higher than another, but for rounding.
bool NoWorse(double objective, double other);

class Pace {
 public:
  Pace(bool has_intercept, double intercept, double objective)
      : has_intercept_(has_intercept), x_(intercept), before_(intercept), objective_(objective) {}

  double momentum() const;
  double damping() const { return damping_; }
  // The next y is to be x.
  void Restart() { run_ = 1; }

  double InterceptAtY() const { return x_ + momentum() * (x_ - before_); }
  // Completes the candidate, and returns its intercept.
  double Propose(const RowSums& sums, const Stride& stride);
  // Whether the candidate becomes x. `bend` is the mean over rows of the change of the slope times
  // that of the prediction, from y.
  bool Weigh(double objective, double bend);

 private:
  bool has_intercept_;
  // The intercepts.
  double x_;
  double before_;
  double candidate_ = 0;
  double objective_;
  Stride stride_;
  double damping_ = 1;
  // The t of Beck and Teboulle's FISTA.
  double run_ = 1;
};

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_PACE_H_
