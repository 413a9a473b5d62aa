#include "solver/fit/duality.h"

#include <numeric>

#include "solver/allocation/certificate.h"
#include "solver/fit/centring.h"

namespace evenkeel::math {
namespace {

// The length of scale * gradient, each entry shrunk by l1.
double ShrunkLength(std::span<const double> gradient, double scale, double l1) {
  double squares = 0;
  for (const double slope : gradient) {
    const double rest = Penalty::Shrink(scale * slope, l1);
    squares += rest * rest;
  }
  return std::sqrt(squares);
}

void AddGroup(const Penalty& penalty, std::span<const double> gradient, DualSums& sums) {
  const double excess = ShrunkLength(gradient, 1, penalty.l1) - penalty.norm;
  if (excess <= 0) return;
  if (ShrunkLength(gradient, sums.idle_scale, penalty.l1) > penalty.norm) {
    double high = std::exchange(sums.idle_scale, 0);
    for (int round = 0; round < 60; ++round) {
      const double middle = (sums.idle_scale + high) / 2;
      (ShrunkLength(gradient, middle, penalty.l1) > penalty.norm ? high : sums.idle_scale) = middle;
    }
  }
  if (penalty.l2 > 0) {
    sums.rise += excess * excess / (2 * penalty.l2);
  } else {
    sums.scale = sums.idle_scale;
  }
}

void AddVariable(const Penalty& penalty, double slope, DualSums& sums) {
  const double start = penalty.Start();
  const double kink = penalty.l1 + penalty.norm;
  const double steepness = std::abs(slope);
  if (start == 0 && steepness <= kink) return;
  const double at_zero = -penalty.Value(start);
  sums.base += at_zero;
  const double limit = slope < 0 ? penalty.upper : penalty.lower;
  if (start != 0) {
    sums.idle_scale = 0;
  } else if (limit != 0) {
    sums.idle_scale = std::min(sums.idle_scale, kink / steepness);
  }
  if (penalty.l2 == 0 && std::isinf(limit) && steepness > kink) {
    // Up to this scale the best x is the start, unless that is on the far side of zero.
    sums.scale = std::min(sums.scale, kink / steepness);
    const double x = start * slope > 0 ? 0 : start;
    sums.rise += start * slope > 0 ? -at_zero * steepness / std::max(kink, 1e-300) : -slope * x;
    return;
  }
  const double x = penalty.Step(0, slope, 0);
  sums.rise += -slope * x - penalty.Value(x) - at_zero;
}

}  // namespace

bool HasBound(const Penalty& penalty) {
  return penalty.l1 > 0 || penalty.l2 > 0 || penalty.norm > 0 ||
         (std::isfinite(penalty.lower) && std::isfinite(penalty.upper));
}

void BalanceSlopes(Loss loss, std::span<const double> labels, std::span<double> slopes) {
  const auto rows = static_cast<double>(slopes.size());
  // A logistic slope has the opposite sign of its label, and no other needs the sizes.
  const double size = -std::transform_reduce(slopes.begin(), slopes.end(), labels.begin(), 0.0);
  BalanceSlopes(loss, labels, std::reduce(slopes.begin(), slopes.end()) / rows, size / rows,
                slopes);
}

void BalanceSlopes(Loss loss, std::span<const double> labels, double mean, double mean_size,
                   std::span<double> slopes) {
  if (loss == Loss::kSquared) {
    for (double& slope : slopes) slope -= mean;
    return;
  }
  if (mean == 0) return;
  // A logistic slope must keep its sign and may not grow, so the heavier class gives way.
  const double cut = std::min(1.0, 2 * std::abs(mean) / (mean_size + std::abs(mean)));
  const double heavier = mean > 0 ? -1 : 1;
  for (size_t i = 0; i < slopes.size(); ++i) slopes[i] *= 1 - cut * (1 + heavier * labels[i]) / 2;
}

void DualSums::Add(const Penalty& penalty, std::span<const double> gradient) {
  if (penalty.norm > 0 && gradient.size() > 1) return AddGroup(penalty, gradient, *this);
  for (const double slope : gradient) AddVariable(penalty, slope, *this);
}

void DualSums::Merge(const DualSums& other) {
  scale = std::min(scale, other.scale);
  idle_scale = std::min(idle_scale, other.idle_scale);
  base += other.base;
  rise += other.rise;
}

double DualSums::Bound(const std::function<double(double)>& loss_conjugate) const {
  // The scale 0 gives -base, since no loss is negative.
  double best = std::max(0.0, -loss_conjugate(scale) - scale * rise);
  if (idle_scale > 0 && idle_scale < scale) best = std::max(best, -loss_conjugate(idle_scale));
  return best - base;
}

double ScaledSlopeOf(const SparseColumn& column, const Penalty& penalty, double x,
                     std::span<const double> slopes, std::optional<double> mean_slope) {
  const auto rows = static_cast<double>(slopes.size());
  const double slope = column.Dot(slopes.data()) / rows;
  const ColumnMoments moments = ColumnMoments::Of(column, slopes.size());
  if (mean_slope && moments.far()) {
    return ScaledSlope(penalty.LeastSlope(x, slope - moments.mean * *mean_slope), moments.variance);
  }
  return ScaledSlope(penalty.LeastSlope(x, slope), column.SquaredNorm() / rows);
}

double FitCertificate::error() const { return bound ? RelativeGap(objective, *bound) : *residual; }

AnswerEvidence FitCertificate::Evidence(double tolerance) const {
  if (!bound && !residual) return {};
  return {.error = error(), .tolerance = tolerance};
}

FitCertificate CertifyFit(const Dataset& data, const FitSettings& settings,
                          std::span<const double> weights, double intercept) {
  const double rows = data.row_count();
  const FitBlocks blocks(settings, data.feature_count());
  std::vector<double> slopes(data.row_count());
  const double loss =
      SumLoss(settings.loss, data.labels, Predictions(data.matrix, weights, intercept), slopes, {});
  FitCertificate certificate = {.objective = loss / rows + blocks.Value(weights)};
  if (!HasBound(settings.penalty)) {
    std::optional<double> mean_slope;
    if (settings.intercept) mean_slope = std::reduce(slopes.begin(), slopes.end()) / rows;
    double largest = std::abs(mean_slope.value_or(0));
    for (int j = 0; j < data.feature_count(); ++j) {
      largest = std::max(largest, ScaledSlopeOf(data.matrix.column(j), settings.penalty, weights[j],
                                                slopes, mean_slope));
    }
    certificate.residual = RelativeResidual(largest, certificate.objective);
    return certificate;
  }
  if (settings.intercept) BalanceSlopes(settings.loss, data.labels, slopes);
  DualSums sums;
  std::vector<double> gradient;
  for (int block = 0; block < blocks.size(); ++block) {
    gradient.clear();
    for (const int feature : blocks.features(block)) {
      gradient.push_back(data.matrix.column(feature).Dot(slopes.data()) / rows);
    }
    sums.Add(blocks.penalty(block), gradient);
  }
  certificate.bound = sums.Bound([&](double scale) {
    return SumLossConjugate(settings.loss, data.labels, slopes, scale) / rows;
  });
  return certificate;
}

}  // namespace evenkeel::math
