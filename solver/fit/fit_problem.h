// A *fit* finds the weights of a linear model: it minimises the mean loss of the rows plus the
// weights' penalties. It covers Applications I and II in section 2.1 of Necoara and Clipici. A
// *block* is one feature, or a group of features that are penalised together.

#ifndef EVENKEEL_SOLVER_FIT_FIT_PROBLEM_H_
#define EVENKEEL_SOLVER_FIT_FIT_PROBLEM_H_

#include <span>
#include <vector>

#include "solver/fit/engine.h"
#include "solver/fit/loss.h"
#include "solver/fit/penalty.h"
#include "solver/fit/sparse.h"

namespace evenkeel::math {

struct Dataset {
  int row_count() const { return matrix.row_count; }
  int feature_count() const { return matrix.column_count(); }

  // It has one column for each feature, and stores no zeros.
  SparseMatrix matrix;
  // One label for each row, which is -1 or +1 under the logistic loss.
  std::vector<double> labels;
};

struct FitSettings {
  Loss loss = Loss::kLogistic;
  // The penalty of each block, whose `norm` is multiplied by the root of the block's size. Its
  // `linear` is zero.
  Penalty penalty;
  bool intercept = false;
  // Each group lists the columns of its features. A feature that is in no group is a block of its
  // own.
  std::vector<std::vector<int>> groups;
};

// The features as blocks. The groups come first. The intercept is no block.
class FitBlocks {
 public:
  FitBlocks(const FitSettings& settings, int feature_count);

  int size() const { return static_cast<int>(group_ends_.size() + features_.size()) - grouped_; }
  std::span<const int> features(int block) const {
    const int groups = static_cast<int>(group_ends_.size());
    if (block >= groups) return {&features_[grouped_ + block - groups], 1};
    const int first = block == 0 ? 0 : group_ends_[block - 1];
    return std::span(features_).subspan(first, group_ends_[block] - first);
  }
  Penalty penalty(int block) const {
    Penalty scaled = penalty_;
    if (scaled.norm > 0) scaled.norm *= std::sqrt(features(block).size());
    return scaled;
  }

  // The sum of the penalties.
  double Value(std::span<const double> weights) const;

 private:
  Penalty penalty_;
  std::vector<int> features_;
  std::vector<int> group_ends_;
  int grouped_ = 0;
};

// Each row's prediction z = row . weights + intercept.
std::vector<double> Predictions(const SparseMatrix& matrix, std::span<const double> weights,
                                double intercept);

// The best intercept for weights of zero, or 0 for a fit without one.
double BestConstant(const Dataset& data, const FitSettings& settings);

double FitObjective(const Dataset& data, const FitSettings& settings,
                    std::span<const double> weights, double intercept);

// A fit as the engine takes it: each row is a term, and the intercept is the last block.
class FitGraph {
 public:
  // `data` must outlive it.
  FitGraph(const Dataset& data, const FitSettings& settings);
  // The same for any views of columns, which `settings.groups` number.
  FitGraph(std::span<const double> labels, std::span<const SparseColumn> features,
           const FitSettings& settings);
  FitGraph(const FitGraph&) = delete;
  FitGraph& operator=(const FitGraph&) = delete;

  const BlockProblem& problem() const { return problem_; }
  // These two read the model from the engine's variables.
  std::vector<double> Weights(std::span<const double> x) const;
  double Intercept(std::span<const double> x) const {
    return x.size() > features_.size() ? x.back() : 0;
  }

 private:
  SparseMatrix ones_;
  // The feature of each of the engine's variables but the intercept.
  std::vector<int> features_;
  BlockProblem problem_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_FIT_PROBLEM_H_
