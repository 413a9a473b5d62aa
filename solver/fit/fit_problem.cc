#include "solver/fit/fit_problem.h"

#include <numeric>

namespace evenkeel::math {

FitBlocks::FitBlocks(const FitSettings& settings, int feature_count) : penalty_(settings.penalty) {
  std::vector<bool> taken(feature_count);
  features_.reserve(feature_count);
  for (const std::vector<int>& group : settings.groups) {
    for (const int feature : group) taken[feature] = true;
    features_.insert(features_.end(), group.begin(), group.end());
    grouped_ = static_cast<int>(features_.size());
    group_ends_.push_back(grouped_);
  }
  for (int feature = 0; feature < feature_count; ++feature) {
    if (!taken[feature]) features_.push_back(feature);
  }
}

double FitBlocks::Value(std::span<const double> weights) const {
  double sum = 0;
  std::vector<double> x;
  for (int block = 0; block < size(); ++block) {
    x.clear();
    for (const int feature : features(block)) {
      if (weights[feature] != 0) x.push_back(weights[feature]);
    }
    if (!x.empty()) sum += penalty(block).Value(x);
  }
  return sum;
}

std::vector<double> Predictions(const SparseMatrix& matrix, std::span<const double> weights,
                                double intercept) {
  std::vector<double> z = matrix.Times(weights);
  for (double& value : z) value += intercept;
  return z;
}

double BestConstant(const Dataset& data, const FitSettings& settings) {
  if (!settings.intercept) return 0;
  const double mean = std::reduce(data.labels.begin(), data.labels.end()) / data.row_count();
  if (settings.loss == Loss::kSquared) return mean;
  return 2 * std::atanh(std::clamp(mean, -1 + 1e-12, 1 - 1e-12));
}

double FitObjective(const Dataset& data, const FitSettings& settings,
                    std::span<const double> weights, double intercept) {
  return SumLoss(settings.loss, data.labels, Predictions(data.matrix, weights, intercept)) /
             data.row_count() +
         FitBlocks(settings, data.feature_count()).Value(weights);
}

FitGraph::FitGraph(const Dataset& data, const FitSettings& settings)
    : FitGraph(data.labels, data.matrix.Columns(), settings) {}

FitGraph::FitGraph(std::span<const double> labels, std::span<const SparseColumn> features,
                   const FitSettings& settings) {
  const int rows = static_cast<int>(labels.size());
  const double share = 1.0 / rows;
  problem_.curvatures.assign(rows, LossCurvature(settings.loss) * share);
  problem_.slopes = [loss = settings.loss, y = labels.data(), share](
                        std::span<const int32_t> terms, const double* z, double* slopes) {
    for (const int32_t row : terms) *slopes++ = LossSlope(loss, y[row], z[row]) * share;
  };
  const FitBlocks blocks(settings, static_cast<int>(features.size()));
  std::vector<SparseColumn> columns;
  for (int block = 0; block < blocks.size(); ++block) {
    columns.clear();
    for (const int feature : blocks.features(block)) {
      columns.push_back(features[feature]);
      features_.push_back(feature);
    }
    problem_.AddBlock(columns, blocks.penalty(block));
  }
  if (!settings.intercept) return;
  for (int row = 0; row < rows; ++row) ones_.Add(row, 1);
  ones_.EndColumn();
  problem_.AddBlock(std::vector{ones_.column(0)}, {});
}

std::vector<double> FitGraph::Weights(std::span<const double> x) const {
  std::vector<double> weights(features_.size());
  for (size_t v = 0; v < features_.size(); ++v) weights[features_[v]] = x[v];
  return weights;
}

}  // namespace evenkeel::math
