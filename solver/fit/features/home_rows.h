// The home rows of one agent in a fit by features. Every row has its home at one of the agents that
// have a value in it. That agent adds up the row's prediction and evaluates its loss, so that each
// row is counted once. step_control.h defines the points x and y and the candidate.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_HOME_ROWS_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_HOME_ROWS_H_

#include <span>
#include <vector>

#include "solver/fit/features/step_control.h"
#include "solver/fit/fit_problem.h"

namespace evenkeel::math::features {

// The loss's first and second derivatives at the predictions of some rows.
struct RowModel {
  // Evaluates the loss at predictions + intercept, and returns its sum over the rows.
  double Set(Loss loss, std::span<const double> labels, std::span<const double> predictions,
             double intercept);
  // Shifts the slopes so that they add up to zero over all rows, as a dual point must in a fit with
  // an intercept. `sums` are over all rows.
  void Balance(Loss loss, std::span<const double> labels, const RowSums& sums);

  // The predictions, including the intercept.
  std::vector<double> z;
  std::vector<double> slopes;
  // These are kept above zero, even where the loss is flat.
  std::vector<double> curvatures;
};

// Tracks the predictions of the home rows at x, at y and at the candidate. Its vectors have one
// number for each home row, and leave the intercept out. The sums that it returns are divided by
// the number of all rows, so that the parts of all agents add up to a mean.
class HomeRows {
 public:
  HomeRows(const Dataset& data, const FitSettings& settings, std::span<const int> rows);

  struct Weighing {
    double loss = 0;
    // The curvature that the loss showed between y and the candidate. See StepControl::Weigh.
    double bend = 0;
  };
  // Evaluates the loss at a candidate, given its predictions.
  Weighing Weigh(std::vector<double> candidate, double intercept);
  // Accepts the last candidate, which becomes x.
  void Keep();
  // Sets y = x + momentum * (x - the previous x), and returns the loss's derivatives there.
  RowSums Look(double momentum, double intercept);
  // Takes the slopes at y as the dual point. `sums` are over all rows.
  void TakeDual(const RowSums& sums);
  // Returns these rows' part of the loss's conjugate, at the dual point times `scale`.
  double Conjugate(double scale) const;

  const std::vector<double>& x() const { return x_; }
  const std::vector<double>& y() const { return y_; }

 private:
  Loss loss_;
  bool has_intercept_;
  double all_rows_;
  std::vector<double> labels_;
  std::vector<double> before_;
  std::vector<double> x_;
  std::vector<double> y_;
  std::vector<double> candidate_;
  RowModel at_y_;
  RowModel dual_;
  RowModel at_candidate_;
};

// Returns x + momentum * (x - before).
std::vector<double> Extrapolate(std::span<const double> x, std::span<const double> before,
                                double momentum);

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_HOME_ROWS_H_
