#include "solver/fit/features/home_rows.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/fit/duality.h"

namespace evenkeel::math::features {

double RowModel::Set(Loss loss, std::span<const double> labels, std::span<const double> predictions,
                     double intercept) {
  z.assign(predictions.begin(), predictions.end());
  for (double& value : z) value += intercept;
  slopes.resize(z.size());
  curvatures.resize(z.size());
  const double sum = SumLoss(loss, labels, z, slopes, curvatures);
  if (loss == Loss::kSquared) return sum;
  // Far on the wrong side the logistic loss is nearly straight, so without a floor on its curvature
  // the Newton step would be huge.
  for (size_t row = 0; row < z.size(); ++row) {
    curvatures[row] = std::max({curvatures[row], std::abs(slopes[row]) / 64, 1e-30});
  }
  return sum;
}

void RowModel::Balance(Loss loss, std::span<const double> labels, const RowSums& sums) {
  BalanceSlopes(loss, labels, sums.slope, sums.steepness, slopes);
}

HomeRows::HomeRows(const Dataset& data, const FitSettings& settings, std::span<const int> rows)
    : loss_(settings.loss),
      has_intercept_(settings.intercept),
      all_rows_(data.row_count()),
      labels_(rows.size()),
      before_(rows.size()),
      x_(rows.size()),
      candidate_(rows.size()) {
  std::ranges::transform(rows, labels_.begin(), [&](int row) { return data.labels[row]; });
  Look(0, 0);
  dual_ = at_y_;
}

HomeRows::Weighing HomeRows::Weigh(std::vector<double> candidate, double intercept) {
  candidate_ = std::move(candidate);
  const double loss = at_candidate_.Set(loss_, labels_, candidate_, intercept);
  double bend = 0;
  for (size_t row = 0; row < labels_.size(); ++row) {
    bend += (at_candidate_.slopes[row] - at_y_.slopes[row]) * (at_candidate_.z[row] - at_y_.z[row]);
  }
  return {loss / all_rows_, bend / all_rows_};
}

void HomeRows::Keep() { before_ = std::exchange(x_, candidate_); }

RowSums HomeRows::Look(double momentum, double intercept) {
  y_ = Extrapolate(x_, before_, momentum);
  at_y_.Set(loss_, labels_, y_, intercept);
  RowSums sums;
  for (size_t row = 0; row < labels_.size(); ++row) {
    sums.slope += at_y_.slopes[row];
    sums.steepness += std::abs(at_y_.slopes[row]);
    sums.curvature += at_y_.curvatures[row];
  }
  return {sums.slope / all_rows_, sums.steepness / all_rows_, sums.curvature / all_rows_};
}

void HomeRows::TakeDual(const RowSums& sums) {
  dual_.slopes = at_y_.slopes;
  if (has_intercept_) dual_.Balance(loss_, labels_, sums);
}

double HomeRows::Conjugate(double scale) const {
  return SumLossConjugate(loss_, labels_, dual_.slopes, scale) / all_rows_;
}

std::vector<double> Extrapolate(std::span<const double> x, std::span<const double> before,
                                double momentum) {
  std::vector<double> y(x.size());
  for (size_t i = 0; i < y.size(); ++i) y[i] = x[i] + momentum * (x[i] - before[i]);
  return y;
}

}  // namespace evenkeel::math::features
