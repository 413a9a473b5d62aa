#include "core/consensus/local_fit.h"

#include <algorithm>
#include <cmath>

namespace evenkeel::consensus {
namespace {

constexpr int kMostNewtonSteps = 4;
constexpr int kMostPasses = 30;
// Descent ends once a pass has this share of the first pass's energy.
constexpr double kPassShare = 1e-3;
// The logistic curvature changes by at most exp(shift). So a whole step with shifts below this is
// sure to descend, and is close enough to need no other.
constexpr double kSmallShift = 0.5;
constexpr int kMostHalvings = 50;

}  // namespace

LocalFit::LocalFit(const Shard& shard)
    : shard_(shard),
      penalty_(shard.settings().fit.penalty),
      model_(shard.size()),
      shifts_(shard.rows()),
      slopes_(shard.rows()),
      curvatures_(shard.rows()) {
  penalty_.l1 *= static_cast<double>(shard.rows());
  penalty_.l2 *= static_cast<double>(shard.rows());
  for (size_t j = 0; j < model_.size(); ++j) model_[j] = PenaltyOf(j).Start();
}

const Penalty& LocalFit::PenaltyOf(size_t coordinate) const {
  return coordinate < shard_.whole().squares.size() ? penalty_ : none_;
}

double LocalFit::Improve(std::span<const double> weights, std::span<const double> targets) {
  const Loss loss = shard_.settings().fit.loss;
  double energy = 0;
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    predictions_ = shard_.Predictions(model_);
    SumLoss(loss, shard_.labels(), predictions_, slopes_, curvatures_);
    energy = Descend(weights, targets);
    const auto small = [](double shift) { return std::abs(shift) <= kSmallShift; };
    if (loss == Loss::kSquared || std::ranges::all_of(shifts_, small)) {
      model_.swap(next_);
      break;
    }
    const double share = SafeShare(weights, targets);
    for (size_t j = 0; j < model_.size(); ++j) model_[j] = std::lerp(model_[j], next_[j], share);
  }
  return energy;
}

double LocalFit::Descend(std::span<const double> weights, std::span<const double> targets) {
  next_ = model_;
  std::vector<double> bends(weights.begin(), weights.end());
  for (size_t j = 0; j < next_.size(); ++j) {
    const SparseColumn& column = shard_.column(j);
    for (size_t k = 0; k < column.size; ++k) {
      bends[j] += column.values[k] * column.values[k] * curvatures_[column.rows[k]];
    }
  }
  double first = 0;
  double energy = 0;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    energy = 0;
    for (size_t j = 0; j < next_.size(); ++j) {
      const SparseColumn& column = shard_.column(j);
      const double slope = column.Dot(slopes_.data()) + weights[j] * (next_[j] - targets[j]);
      const double moved = PenaltyOf(j).Step(next_[j], slope, bends[j]);
      const double change = moved - next_[j];
      if (change == 0) continue;
      next_[j] = moved;
      energy += bends[j] * change * change;
      for (size_t k = 0; k < column.size; ++k) {
        slopes_[column.rows[k]] += change * column.values[k] * curvatures_[column.rows[k]];
      }
    }
    if (pass == 0) first = energy;
    if (energy <= kPassShare * first) break;
  }
  std::ranges::fill(shifts_, 0);
  for (size_t j = 0; j < next_.size(); ++j) {
    if (next_[j] != model_[j]) shard_.column(j).AddTo(next_[j] - model_[j], shifts_.data());
  }
  return energy;
}

double LocalFit::SafeShare(std::span<const double> weights, std::span<const double> targets) const {
  std::vector<double> predictions(shifts_.size());
  const auto objective = [&](double share) {
    for (size_t i = 0; i < shifts_.size(); ++i) {
      predictions[i] = predictions_[i] + share * shifts_[i];
    }
    double sum = SumLoss(shard_.settings().fit.loss, shard_.labels(), predictions);
    for (size_t j = 0; j < model_.size(); ++j) {
      const double value = std::lerp(model_[j], next_[j], share);
      sum += PenaltyOf(j).Value(value) + weights[j] * std::pow(value - targets[j], 2) / 2;
    }
    return sum;
  };
  const double before = objective(0);
  double share = 1;
  for (int halving = 0; halving < kMostHalvings; ++halving, share /= 2) {
    if (objective(share) <= before) return share;
  }
  return 0;
}

}  // namespace evenkeel::consensus
