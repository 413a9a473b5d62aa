#include "solver/fit/screen.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace evenkeel::math {
namespace {

// A gradient within this share of its kink is likely to pass it in the next step.
constexpr double kNear = 0.3;

}  // namespace

Screen::Screen(const SparseMatrix& matrix, const FitBlocks& blocks, ThreadPool& thread_pool)
    : matrix_(matrix),
      blocks_(blocks),
      thread_pool_(thread_pool),
      gradient_(matrix.column_count()),
      sizes_(matrix.column_count()),
      last_slopes_(matrix.row_count),
      due_(blocks.size()) {}

Screen::Findings Screen::Pass(std::span<const double> slopes, std::span<const double> weights) {
  const double squares = thread_pool_.Sum([&](int part) {
    double sum = 0;
    for (auto [row, end] = thread_pool_.Share(slopes.size(), part); row < end; ++row) {
      const double change = slopes[row] - std::exchange(last_slopes_[row], slopes[row]);
      sum += change * change;
    }
    return sum;
  });
  drift_ += std::sqrt(squares / matrix_.row_count);

  // Columns differ widely in length, so an even split would be unfair. Instead each thread takes
  // the next short run of blocks whenever it is free.
  const int run = blocks_.size() / (thread_pool_.size() == 1 ? 1 : 64 * thread_pool_.size()) + 1;
  std::vector<Findings> runs(blocks_.size() / run + 1);
  std::atomic<int> next = 0;
  thread_pool_.Run([&](int) {
    for (int taken = next++; taken < runs.size(); taken = next++) {
      Findings found;
      const int end = std::min(blocks_.size(), (taken + 1) * run);
      for (int block = taken * run; block < end; ++block) {
        if (due_[block] > drift_) continue;
        if (blocks_.features(block).size() == 1) {
          VisitAlone(block, slopes.data(), weights, found);
        } else {
          VisitGroup(block, slopes.data(), weights, found);
        }
      }
      runs[taken] = std::move(found);
    }
  });
  first_ = false;
  Findings all = std::move(runs[0]);
  for (const Findings& found : std::span(runs).subspan(1)) {
    all.dual.Merge(found.dual);
    all.steepest = std::max(all.steepest, found.steepest);
    all.support.insert(all.support.end(), found.support.begin(), found.support.end());
    all.candidates.insert(all.candidates.end(), found.candidates.begin(), found.candidates.end());
  }
  return all;
}

double Screen::Measure(int feature, const double* slopes) {
  const SparseColumn column = matrix_.column(feature);
  const double share = 1.0 / matrix_.row_count;
  gradient_[feature] = column.Dot(slopes) * share;
  if (first_) sizes_[feature] = std::sqrt(column.SquaredNorm() * share);
  return gradient_[feature];
}

void Screen::VisitAlone(int block, const double* slopes, std::span<const double> weights,
                        Findings& found) {
  const int feature = blocks_.features(block)[0];
  const Penalty penalty = blocks_.penalty(block);
  const double slope = Measure(feature, slopes);
  const double size = sizes_[feature];
  const double kink = penalty.l1 + penalty.norm;
  const double slack = kink - std::abs(slope);
  if (weights[feature] == 0 && slack >= 0) {
    due_[block] = size > 0 ? drift_ + slack / size : std::numeric_limits<double>::infinity();
    if (slack < kNear * kink) found.candidates.push_back({-slack / size, block});
    return;
  }
  found.dual.Add(penalty, {&slope, 1});
  const double violation = ScaledSlope(penalty.LeastSlope(weights[feature], slope), size * size);
  found.steepest = std::max(found.steepest, violation);
  if (weights[feature] != 0) {
    found.support.push_back(block);
  } else if (violation > 0) {
    found.candidates.push_back({violation, block});
  }
}

void Screen::VisitGroup(int block, const double* slopes, std::span<const double> weights,
                        Findings& found) {
  const std::span<const int> features = blocks_.features(block);
  std::vector<double> x(features.size());
  std::vector<double> least(features.size());
  for (size_t k = 0; k < features.size(); ++k) {
    x[k] = weights[features[k]];
    least[k] = Measure(features[k], slopes);
  }
  found.dual.Add(blocks_.penalty(block), least);
  blocks_.penalty(block).LeastSlopes(x, least);
  double violation = 0;
  for (size_t k = 0; k < features.size(); ++k) {
    violation =
        std::max(violation, ScaledSlope(least[k], sizes_[features[k]] * sizes_[features[k]]));
  }
  found.steepest = std::max(found.steepest, violation);
  if (std::ranges::any_of(x, [](double value) { return value != 0; })) {
    found.support.push_back(block);
  } else if (violation > 0) {
    found.candidates.push_back({violation, block});
  }
}

}  // namespace evenkeel::math
