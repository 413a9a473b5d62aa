// One agent's rows, as a function of the model. A model has the weights, and then any intercept.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_
#define EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/fit/centring.h"
#include "solver/fit/rows/settings.h"
#include "solver/random.h"

namespace evenkeel::math::rows {

// All that is told of some rows before the work begins. Every number is a sum over them.
struct Census {
  static Census Of(const Dataset& data, const FitSettings& settings);
  // Features that one of the two lacks count as zero.
  void Add(const Census& other);

  // Of the whole model, whose intercept has a column of ones. A far feature counts as centred.
  double MeanSquare(size_t coordinate) const;

  int agents = 0;
  int64_t rows = 0;
  // With a model of zeros.
  double loss = 0;
  // Of each feature's values.
  std::vector<double> squares;
  // Beside an intercept, the features that are far from zero at every agent and over all. The
  // methods work on them centred. A few rows have no say, since their means would give them away.
  FarColumns far;
  int64_t surveyed_rows = 0;
};

// The summed loss of some rows at one model, and its gradient there.
struct Tangent {
  double loss = 0;
  std::vector<double> slopes;
};

// How an agent's own file differs from the whole data.
struct Placement {
  // The place in the model of each of its features. Empty where they are the same.
  std::vector<int> features;
  // Whether its labels have the wrong sign, as those of a lone class may.
  bool flipped = false;
};

// Its const methods may be called from several threads.
class Shard {
 public:
  // All but `placement` outlive it. `whole` is the census of all agents.
  Shard(const Dataset& data, const Settings& settings, const Census& whole,
        const Placement& placement = {});
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;

  const Settings& settings() const { return settings_; }
  const Census& whole() const { return whole_; }
  size_t rows() const { return labels_.size(); }
  // Of a model.
  size_t size() const { return columns_.size(); }
  const SparseColumn& column(size_t coordinate) const { return columns_[coordinate]; }
  const std::vector<double>& labels() const { return labels_; }

  std::vector<double> Predictions(std::span<const double> model) const;
  Tangent TangentAt(std::span<const double> model) const;

  // Of the paper's f^i: agents / all rows times its summed loss, plus the l2 term. So the mean over
  // the agents is the whole objective, however uneven their shares. With Settings::batch it is an
  // unbiased estimate.
  std::vector<double> Gradient(std::span<const double> model, Random& random) const;
  // 1 / (alpha L) of (5), with alpha the model's size and L the largest coordinate constant.
  double ConstantStep() const;

 private:
  std::vector<double> BatchSlopes(std::span<const double> model, Random& random) const;

  const Settings& settings_;
  const Census& whole_;
  std::vector<double> labels_;
  SparseMatrix ones_;
  SparseMatrix centred_;
  std::vector<SparseColumn> columns_;
  // Only with Settings::batch: one column for each row.
  SparseMatrix by_rows_;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_SHARD_H_
