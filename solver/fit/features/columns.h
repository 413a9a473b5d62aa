// One agent's columns and their weights.

#ifndef EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_
#define EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_

#include <span>
#include <vector>

#include "solver/fit/duality.h"
#include "solver/fit/features/home.h"

namespace evenkeel::math::features {

// "Predictions" have one number for each row, but only those of the rows that it reads matter.
class Columns {
 public:
  // `settings.groups` name places in `columns`, which may be past the data's last. It holds the
  // intercept as its last block if `holds_intercept`. `data` must outlive it.
  Columns(const Dataset& data, const FitSettings& settings, std::span<const int> columns,
          bool holds_intercept);

  // Sets the candidate, within the limits.
  void Start(std::span<const double> weights, double intercept);
  // The candidate becomes x.
  void Keep();

  // Of the candidate. The weights are by their places.
  std::vector<double> Weights() const { return graph_.Weights(candidate_); }
  double Intercept() const { return graph_.Intercept(candidate_); }
  double PenaltyValue() const { return blocks_.Value(Weights()); }
  // Its part of each row's prediction.
  std::vector<double> Totals() const;
  std::vector<double> KeptWeights() const { return graph_.Weights(x_); }

  struct Finding {
    // The first where a bound exists, and else the largest ScaledSlope.
    DualSums dual;
    double steepest = 0;
    Stride stride;
  };
  // At y. With a damping it proposes a candidate, and without one that is x.
  Finding Probe(std::span<const double> predictions, double momentum, double intercept,
                const RowSums& sums, double damping);

  // For prcd and pcdm.
  const BlockProblem& problem() const { return graph_.problem(); }
  // Moves these blocks of the candidate at once, and `totals` with them.
  void Descend(std::span<const int> blocks, std::span<const double> step_weights,
               std::span<const double> predictions, std::span<double> totals);

 private:
  void Certify(RowModel& rows, const RowSums& sums, std::span<const double> y,
               Finding& finding) const;

  const Dataset& data_;
  const FitSettings settings_;
  const FitBlocks blocks_;
  const FitGraph graph_;
  // By the variables of `problem()`.
  std::vector<double> before_;
  std::vector<double> x_;
  std::vector<double> candidate_;
};

}  // namespace evenkeel::math::features

#endif  // EVENKEEL_SOLVER_FIT_FEATURES_COLUMNS_H_
