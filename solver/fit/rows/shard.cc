#include "solver/fit/rows/shard.h"

#include <algorithm>

namespace evenkeel::math::rows {

Census Census::Of(const Dataset& data, const FitSettings& settings) {
  constexpr int kFewRows = 3;
  Census census = {
      .agents = 1,
      .rows = data.row_count(),
      .loss = SumLoss(settings.loss, data.labels, std::vector<double>(data.row_count())),
      .squares = std::vector<double>(data.feature_count())};
  for (int j = 0; j < data.feature_count(); ++j) {
    census.squares[j] = data.matrix.column(j).SquaredNorm();
  }
  if (settings.intercept && census.rows > kFewRows) {
    census.far = FindFarColumns(data.matrix);
    census.surveyed_rows = census.rows;
  }
  return census;
}

void Census::Add(const Census& other) {
  agents += other.agents;
  rows += other.rows;
  loss += other.loss;
  squares.resize(std::max(squares.size(), other.squares.size()));
  for (size_t j = 0; j < other.squares.size(); ++j) squares[j] += other.squares[j];
  if (other.surveyed_rows == 0) return;
  const bool first = surveyed_rows == 0;
  surveyed_rows += other.surveyed_rows;
  const double share = static_cast<double>(other.surveyed_rows) / surveyed_rows;
  const FarColumns before = std::exchange(far, {});
  for (const auto& [feature, theirs] : other.far) {
    if (!first && !before.contains(feature)) continue;
    const ColumnMoments& ours = first ? theirs : before.at(feature);
    const ColumnMoments both = {std::lerp(ours.mean, theirs.mean, share),
                                std::lerp(ours.variance, theirs.variance, share) +
                                    share * (1 - share) * std::pow(theirs.mean - ours.mean, 2)};
    if (both.far()) far[feature] = both;
  }
}

double Census::MeanSquare(size_t coordinate) const {
  const auto centred = far.find(static_cast<int>(coordinate));
  if (centred != far.end() && centred->second.variance > 0) return centred->second.variance;
  return coordinate < squares.size() ? squares[coordinate] / static_cast<double>(rows) : 1;
}

Shard::Shard(const Dataset& data, const Settings& settings, const Census& whole,
             const Placement& placement)
    : settings_(settings), whole_(whole), labels_(data.labels), columns_(whole.squares.size()) {
  for (double& label : labels_) label *= placement.flipped ? -1 : 1;
  for (int j = 0; j < data.feature_count(); ++j) {
    columns_[placement.features.empty() ? j : placement.features[j]] = data.matrix.column(j);
  }
  centred_.row_count = data.row_count();
  for (const auto& [feature, moments] : whole.far)
    AddCentred(columns_[feature], moments.mean, centred_);
  for (int index = 0; const auto& [feature, moments] : whole.far)
    columns_[feature] = centred_.column(index++);
  if (settings.fit.intercept) {
    for (int row = 0; row < data.row_count(); ++row) ones_.Add(row, 1);
    ones_.EndColumn();
    columns_.push_back(ones_.column(0));
  }
  if (settings.batch == 0) return;
  by_rows_.row_count = data.row_count();
  for (const SparseColumn& entries : columns_) by_rows_.AddColumn(entries);
  by_rows_ = by_rows_.Transposed();
}

std::vector<double> Shard::Predictions(std::span<const double> model) const {
  std::vector<double> predictions(rows());
  for (size_t j = 0; j < size(); ++j) {
    if (model[j] != 0) columns_[j].AddTo(model[j], predictions.data());
  }
  return predictions;
}

Tangent Shard::TangentAt(std::span<const double> model) const {
  std::vector<double> slopes(rows());
  Tangent tangent = {SumLoss(settings_.fit.loss, labels_, Predictions(model), slopes, {}),
                     std::vector<double>(size())};
  for (size_t j = 0; j < size(); ++j) tangent.slopes[j] = columns_[j].Dot(slopes.data());
  return tangent;
}

std::vector<double> Shard::BatchSlopes(std::span<const double> model, Random& random) const {
  std::vector<double> slopes(size());
  const double share = static_cast<double>(rows()) / settings_.batch;
  for (int draw = 0; draw < settings_.batch && rows() > 0; ++draw) {
    const int row = random.Below(rows());
    const SparseColumn entries = by_rows_.column(row);
    entries.AddTo(share * LossSlope(settings_.fit.loss, labels_[row], entries.Dot(model.data())),
                  slopes.data());
  }
  return slopes;
}

std::vector<double> Shard::Gradient(std::span<const double> model, Random& random) const {
  std::vector<double> gradient =
      settings_.batch > 0 ? BatchSlopes(model, random) : TangentAt(model).slopes;
  const double weight = whole_.agents / static_cast<double>(whole_.rows);
  for (double& slope : gradient) slope *= weight;
  for (size_t j = 0; j < whole_.squares.size(); ++j) {
    gradient[j] += settings_.fit.penalty.l2 * model[j];
  }
  return gradient;
}

double Shard::ConstantStep() const {
  double largest = 0;
  for (size_t j = 0; j < size(); ++j) largest = std::max(largest, whole_.MeanSquare(j));
  const double constant = LossCurvature(settings_.fit.loss) * largest + settings_.fit.penalty.l2;
  return constant > 0 ? 1 / (static_cast<double>(size()) * constant) : 0;
}

}  // namespace evenkeel::math::rows
