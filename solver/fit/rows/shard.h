// A shard is one agent's rows in a fit by rows, seen as a function of the model. A model is a
// vector of the features' weights, followed by the intercept if there is one.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/fit/centring.h"
#include "solver/fit/rows/settings.h"
#include "solver/random.h"

namespace evenkeel::math::rows {

// The summary statistics of some rows, which are all that an agent discloses before the work
// begins. Every number is a sum over the rows.
struct Census {
  static Census Of(const Dataset& data, const FitSettings& settings);
  // Merges in the statistics of other rows. A feature that one side lacks counts as zero there.
  void Add(const Census& other);

  // The mean square of the column of one coordinate of the model. The intercept's column is all
  // ones, and a far feature counts as centred.
  double MeanSquare(size_t coordinate) const;

  int agents = 0;
  int64_t rows = 0;
  // The summed loss of a model of zeros.
  double loss = 0;
  // For each feature, the sum of its squared values.
  std::vector<double> squares;
  // In a fit with an intercept: the features that are far from zero (see centring.h), both at every
  // agent and over all rows. The methods centre them. An agent with only a few rows is left out of
  // this, since its means would disclose its rows.
  FarColumns far;
  // The number of rows that `far` was computed from.
  int64_t surveyed_rows = 0;
};

// The summed loss of some rows at one model, and its gradient there.
struct Tangent {
  double loss = 0;
  std::vector<double> slopes;
};

// How an agent's own file maps onto the whole data.
struct Placement {
  // The model's coordinate for each of the file's features. Empty if they are numbered alike.
  std::vector<int> features;
  // Whether the file's labels have the wrong sign, as can happen if it holds only one class.
  bool flipped = false;
};

// Its const methods may be called from several threads at once.
class Shard {
 public:
  // `whole` is the census of all agents. All arguments but `placement` must outlive the shard.
  Shard(const Dataset& data, const Settings& settings, const Census& whole,
        const Placement& placement = {});
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;

  const Settings& settings() const { return settings_; }
  const Census& whole() const { return whole_; }
  size_t rows() const { return labels_.size(); }
  // The number of coordinates of a model.
  size_t size() const { return columns_.size(); }
  const SparseColumn& column(size_t coordinate) const { return columns_[coordinate]; }
  const std::vector<double>& labels() const { return labels_; }

  std::vector<double> Predictions(std::span<const double> model) const;
  Tangent TangentAt(std::span<const double> model) const;

  // Returns the gradient of this agent's objective f^i, as in equations (7) and (9) of Ghassemi and
  // Sarwate. Here f^i is the agent's summed loss times agents / all rows, plus the l2 term. So the
  // mean of the f^i is the whole objective, however unevenly the rows are divided. With
  // Settings::batch the result is an unbiased estimate.
  std::vector<double> Gradient(std::span<const double> model, Random& random) const;
  // Returns the step 1 / (alpha * L) of their Theorem 1. Here alpha is the model's size, and L is
  // the largest Lipschitz constant of the gradient along one coordinate.
  double ConstantStep() const;

 private:
  std::vector<double> BatchSlopes(std::span<const double> model, Random& random) const;

  const Settings& settings_;
  const Census& whole_;
  std::vector<double> labels_;
  // These two own the intercept's column and the centred copies of the far columns.
  SparseMatrix ones_;
  SparseMatrix centred_;
  std::vector<SparseColumn> columns_;
  // Only with Settings::batch: the transposed data, from which single rows can be read.
  SparseMatrix by_rows_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_
