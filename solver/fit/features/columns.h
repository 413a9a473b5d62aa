// One agent's side of a fit by features: its columns of the data, and the weights of those columns.
// step_control.h defines the points x and y and the candidate, and home_rows.h has the agent's
// other side, the rows whose predictions it adds up.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_

#include <span>
#include <vector>

#include "solver/fit/duality.h"
#include "solver/fit/features/home_rows.h"

namespace evenkeel::math::features {

// A `predictions` argument has one number for every row of the data, but only the rows in which
// this agent has a value need to be right.
class Columns {
 public:
  // `columns` lists the agent's columns of `data`. An index outside the data stands for a column of
  // zeros. The features in `settings.groups` are positions in `columns`. With `holds_intercept`,
  // the intercept is the last block. `data` must outlive the object.
  Columns(const Dataset& data, const FitSettings& settings, std::span<const int> columns,
          bool holds_intercept);

  // Sets the candidate and x to these weights, clamped to the limits.
  void Start(std::span<const double> weights, double intercept);
  // Accepts the candidate, which becomes x.
  void Keep();

  // These four describe the candidate. The weights are in the order of `columns`.
  std::vector<double> Weights() const { return graph_.Weights(candidate_); }
  double Intercept() const { return graph_.Intercept(candidate_); }
  double PenaltyValue() const { return blocks_.Value(Weights()); }
  // This agent's part of each row's prediction.
  std::vector<double> Totals() const;
  // The weights of x.
  std::vector<double> KeptWeights() const { return graph_.Weights(x_); }

  struct Finding {
    // This agent's part of the evidence for optimality at y: `dual` where the fit has a bound, and
    // otherwise `steepest`, the largest ScaledSlope.
    DualSums dual;
    double steepest = 0;
    StepSums stride;
  };
  // Evaluates the gradient at y, given the predictions there. If `damping` is above zero it also
  // proposes a new candidate, and otherwise the candidate is x.
  Finding Probe(std::span<const double> predictions, double momentum, double intercept,
                const RowSums& sums, double damping);

  // The blocks, for the methods prcd and pcdm.
  const BlockProblem& problem() const { return graph_.problem(); }
  // Takes one step of prcd or pcdm on these blocks of the candidate, all from the same
  // `predictions`, and adds the change of this agent's part to `totals`.
  void Descend(std::span<const int> blocks, std::span<const double> step_weights,
               std::span<const double> predictions, std::span<double> totals);

 private:
  void Certify(RowModel& rows, const RowSums& sums, std::span<const double> y,
               Finding& finding) const;

  const Dataset& data_;
  const FitSettings settings_;
  const FitBlocks blocks_;
  const FitGraph graph_;
  // The previous x, x and the candidate, each indexed by the variables of problem().
  std::vector<double> before_;
  std::vector<double> x_;
  std::vector<double> candidate_;
};

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_
