// The rows whose predictions one agent adds up, and whose losses it counts.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_HOME_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_HOME_H_

#include <span>
#include <vector>

#include "solver/fit/features/pace.h"
#include "solver/fit/fit_problem.h"

namespace evenkeel::math::features {

// The loss at some rows' predictions.
struct RowModel {
  // Returns the summed loss.
  double Set(Loss loss, std::span<const double> labels, std::span<const double> predictions,
             double intercept);
  // Makes the slopes add up to zero, for a dual point. `sums` are those of all rows.
  void Balance(Loss loss, std::span<const double> labels, const RowSums& sums);

  // With the intercept.
  std::vector<double> z;
  std::vector<double> slopes;
  // Above zero, even where the loss is flat.
  std::vector<double> curvatures;
};

// Its vectors have one number for each of its rows, and leave the intercept out. What it returns
// is divided by the number of all rows, so that the homes' parts add up to a mean.
class Home {
 public:
  Home(const Dataset& data, const FitSettings& settings, std::span<const int> rows);

  struct Weighing {
    double loss = 0;
    // As Pace::Weigh takes it.
    double bend = 0;
  };
  Weighing Weigh(std::vector<double> candidate, double intercept);
  // The last candidate becomes x.
  void Keep();
  // Moves y.
  RowSums Look(double momentum, double intercept);
  // Takes the dual point at y. `sums` are those of all rows.
  void TakeDual(const RowSums& sums);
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

// x + momentum * (x - before).
std::vector<double> Extrapolate(std::span<const double> x, std::span<const double> before,
                                double momentum);

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_HOME_H_
