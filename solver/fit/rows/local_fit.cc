#include "solver/fit/rows/local_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace evenkeel::math::rows {
namespace {

constexpr int kMostNewtonSteps = 4;
constexpr int kMostSweeps = 6;
constexpr int kMostConjugateSteps = 25;
// A Newton step is accurate enough once its squared error is this share of its squared length.
constexpr double kErrorShare = 0.02;
// When a prediction shifts by s, the logistic curvature changes by a factor of at most exp(|s|). So
// a full step whose shifts are all below this is sure to descend, and ends close enough to the
// minimum that no further step is needed.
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
  return coordinate < shard_.whole().squares.size() ? penalty_ : no_penalty_;
}

double LocalFit::Improve(std::span<const double> weights, std::span<const double> targets) {
  const Loss loss = shard_.settings().fit.loss;
  weights_ = weights;
  targets_ = targets;
  for (int step = 0;; ++step) {
    predictions_ = shard_.Predictions(model_);
    SumLoss(loss, shard_.labels(), predictions_, slopes_, curvatures_);
    const double error = FindStep();
    const double length = SquaredLength();
    std::ranges::fill(shifts_, 0);
    for (size_t j = 0; j < next_.size(); ++j) {
      if (next_[j] != model_[j]) shard_.column(j).AddTo(next_[j] - model_[j], shifts_.data());
    }
    const auto small = [](double shift) { return std::abs(shift) <= kSmallShift; };
    if (loss == Loss::kSquared || std::ranges::all_of(shifts_, small)) {
      model_.swap(next_);
      return std::max(error, kErrorShare * length);
    }
    const double share = LineSearch();
    for (size_t j = 0; j < model_.size(); ++j) model_[j] = std::lerp(model_[j], next_[j], share);
    if (step + 1 == kMostNewtonSteps) return std::max(error, length);
  }
}

double LocalFit::SquaredLength() const {
  double sum = 0;
  for (size_t j = 0; j < next_.size(); ++j) sum += weights_[j] * std::pow(next_[j] - model_[j], 2);
  return sum;
}

double LocalFit::Slope(size_t j) const {
  return shard_.column(j).Dot(slopes_.data()) + weights_[j] * (next_[j] - targets_[j]);
}

double LocalFit::FindStep() {
  next_ = model_;
  diagonal_.assign(weights_.begin(), weights_.end());
  for (size_t j = 0; j < next_.size(); ++j) {
    const SparseColumn& column = shard_.column(j);
    for (size_t k = 0; k < column.size; ++k) {
      diagonal_[j] += column.values[k] * column.values[k] * curvatures_[column.rows[k]];
    }
  }
  for (int sweep = 1;; ++sweep) {
    const double error = Sweep();
    if (error <= kErrorShare * SquaredLength() || sweep == kMostSweeps) return error;
    ConjugateGradients();
  }
}

// The pull alone makes the objective strongly convex, by weight_j along coordinate j. So the sum of
// slope^2 / weight bounds the squared error.
double LocalFit::Sweep() {
  double error = 0;
  for (size_t j = 0; j < next_.size(); ++j) {
    const double moved = PenaltyOf(j).Step(next_[j], Slope(j), diagonal_[j]);
    const double change = moved - std::exchange(next_[j], moved);
    if (change == 0) continue;
    error += std::pow((diagonal_[j] + PenaltyOf(j).l2) * change, 2) / weights_[j];
    const SparseColumn& column = shard_.column(j);
    for (size_t k = 0; k < column.size; ++k) {
      slopes_[column.rows[k]] += change * column.values[k] * curvatures_[column.rows[k]];
    }
  }
  return error;
}

void LocalFit::ConjugateGradients() {
  // A coordinate is kept between the kinks or limits on either side of it, where the model is
  // quadratic. Once it reaches one it is dropped, and the conjugate directions restart.
  struct Free {
    size_t j;
    double low;
    double high;
    double direction = 0;
    double slope = 0;
  };
  std::vector<Free> free;
  for (size_t j = 0; j < next_.size(); ++j) {
    const Penalty& penalty = PenaltyOf(j);
    const bool kinked = penalty.l1 > 0;
    free.push_back({j, kinked && next_[j] >= 0 ? std::max(penalty.lower, 0.0) : penalty.lower,
                    kinked && next_[j] <= 0 ? std::min(penalty.upper, 0.0) : penalty.upper});
  }
  const auto stuck = [&](const Free& one) {
    return next_[one.j] <= one.low || next_[one.j] >= one.high;
  };
  double last_size = 0;
  for (int step = 0; step < kMostConjugateSteps; ++step) {
    if (std::erase_if(free, stuck) > 0) last_size = 0;
    double size = 0;
    double error = 0;
    for (Free& one : free) {
      const Penalty& penalty = PenaltyOf(one.j);
      one.slope = penalty.LeastSlope(next_[one.j], Slope(one.j));
      size += one.slope * one.slope / (diagonal_[one.j] + penalty.l2);
      error += one.slope * one.slope / weights_[one.j];
    }
    if (error <= kErrorShare * SquaredLength() / 2) return;

    std::ranges::fill(shifts_, 0);
    double curvature = 0;
    double fall = 0;
    double room = std::numeric_limits<double>::infinity();
    for (Free& one : free) {
      const double l2 = PenaltyOf(one.j).l2;
      one.direction = (last_size > 0 ? size / last_size * one.direction : 0) -
                      one.slope / (diagonal_[one.j] + l2);
      if (one.direction == 0) continue;
      shard_.column(one.j).AddTo(one.direction, shifts_.data());
      curvature += (weights_[one.j] + l2) * one.direction * one.direction;
      fall -= one.slope * one.direction;
      room =
          std::min(room, ((one.direction > 0 ? one.high : one.low) - next_[one.j]) / one.direction);
    }
    for (size_t i = 0; i < shifts_.size(); ++i)
      curvature += curvatures_[i] * shifts_[i] * shifts_[i];
    if (fall <= 0 || curvature <= 0) return;
    // The step goes slightly past the nearest kink, so that the clamp lands on it exactly.
    const double length = std::min(fall / curvature, room * (1 + 1e-12));
    for (const Free& one : free) {
      next_[one.j] = std::clamp(next_[one.j] + length * one.direction, one.low, one.high);
    }
    for (size_t i = 0; i < shifts_.size(); ++i) slopes_[i] += length * curvatures_[i] * shifts_[i];
    last_size = size;
  }
}

double LocalFit::LineSearch() const {
  std::vector<double> predictions(shifts_.size());
  const auto objective = [&](double share) {
    for (size_t i = 0; i < shifts_.size(); ++i) {
      predictions[i] = predictions_[i] + share * shifts_[i];
    }
    double sum = SumLoss(shard_.settings().fit.loss, shard_.labels(), predictions);
    for (size_t j = 0; j < model_.size(); ++j) {
      const double value = std::lerp(model_[j], next_[j], share);
      sum += PenaltyOf(j).Value(value) + weights_[j] * std::pow(value - targets_[j], 2) / 2;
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

}  // namespace evenkeel::math::rows
