#include "solver/fit/newton_step.h"

#include <algorithm>
#include <numeric>

namespace evenkeel::math {

NewtonStep::NewtonStep(const BlockProblem& set, Hessian& hessian, std::span<const double> gradient,
                       std::span<const double> start, Random& random)
    : set_(set),
      hessian_(hessian),
      gradient_(gradient),
      random_(random),
      x_(start.begin(), start.end()),
      numbers_(start.size()),
      order_(set.block_count()) {
  std::iota(numbers_.begin(), numbers_.end(), 0);
  std::iota(order_.begin(), order_.end(), 0);
}

void NewtonStep::Solve(double share, const std::function<bool()>& go_on) {
  // Coordinate descent counts as slow once a sweep's size is more than this share of the last
  // one's.
  constexpr double kSlow = 0.3;
  variables_ = numbers_;
  slopes_.assign(gradient_.begin(), gradient_.end());
  const double goal = share * share * ComputeTargets(order_);
  double before = std::numeric_limits<double>::infinity();
  double size = Sweep();
  while (size > goal && go_on()) {
    if (size > kSlow * before) {
      DescendOnFace(goal, go_on);
      size = 0;  // From now on the two alternate.
    }
    before = std::exchange(size, Sweep());
  }
}

double NewtonStep::Sweep() {
  // The order is shuffled for each sweep. In a fixed order, columns that are all correlated in the
  // same way can slow the descent a hundredfold.
  for (size_t k = order_.size(); k > 1; --k) std::swap(order_[k - 1], order_[random_.Below(k)]);
  double size = 0;
  for (size_t first = 0, end = 0; first < order_.size(); first = end) {
    size_t entries = 0;
    do {
      for (const int v : Variables(order_[end++])) entries += set_.columns[v].size;
    } while (end < order_.size() && entries < hessian_.batch_entries());
    if (end < order_.size()) set_.columns[set_.starts[order_[end]]].Prefetch();
    size += end == first + 1 && Variables(order_[first]).size() == 1
                ? StepAlone(order_[first])
                : StepTogether(std::span(order_).subspan(first, end - first));
  }
  return size;
}

double NewtonStep::StepAlone(int block) {
  const int v = set_.starts[block];
  const double weight = hessian_.diagonal()[v];
  double slope = 0;
  hessian_.Slopes({&v, 1}, &slope);
  const double target = set_.penalties[block].Step(x_[v], gradient_[v] + slope, weight);
  const double step = target - x_[v];
  if (step == 0 || !std::isfinite(step)) return 0;
  x_[v] = target;
  hessian_.Move(v, step);
  return step * weight * step;
}

double NewtonStep::StepTogether(std::span<const int> blocks) {
  Gather(blocks);
  const double size = ComputeTargets(blocks);
  if (size > 0) MoveTowardsTargets(blocks);
  return size;
}

void NewtonStep::Gather(std::span<const int> blocks) {
  variables_.clear();
  for (const int block : blocks) {
    for (const int v : Variables(block)) variables_.push_back(v);
  }
  slopes_.resize(variables_.size());
  hessian_.Slopes(variables_, slopes_.data());
  for (size_t k = 0; k < variables_.size(); ++k) slopes_[k] += gradient_[variables_[k]];
}

double NewtonStep::ComputeTargets(std::span<const int> blocks) {
  const std::span<const double> weights = hessian_.diagonal();
  targets_.resize(variables_.size());
  double size = 0;
  size_t k = 0;
  for (const int block : blocks) {
    const std::span<const int> own = Variables(block);
    std::copy_n(&x_[own[0]], own.size(), &targets_[k]);
    set_.penalties[block].Step({&targets_[k], own.size()}, {&slopes_[k], own.size()},
                               weights.subspan(own[0], own.size()));
    for (const int v : own) {
      if (!std::isfinite(targets_[k])) targets_[k] = x_[v];
      const double step = targets_[k++] - x_[v];
      size += step * weights[v] * step;
    }
  }
  return size;
}

void NewtonStep::MoveTowardsTargets(std::span<const int> blocks) {
  // By convexity, going the share t of the way changes the objective by at most t * slope + t^2 *
  // curvature.
  double slope = 0;
  double first_order = 0;
  steps_.resize(variables_.size());
  size_t k = 0;
  for (const int block : blocks) {
    const std::span<const int> own = Variables(block);
    slope += set_.penalties[block].Change({&x_[own[0]], own.size()}, {&targets_[k], own.size()});
    for (const int v : own) {
      steps_[k] = targets_[k] - x_[v];
      slope += steps_[k] * slopes_[k];
      first_order += steps_[k] * (slopes_[k] - gradient_[v]);
      ++k;
    }
  }
  const double curvature = hessian_.Move(variables_, steps_.data()) - first_order;
  // The full step lands exactly on kinks and limits, so it is kept if it is nearly as good as the
  // best share.
  if (slope < 0 && curvature <= -0.8 * slope) {
    for (k = 0; k < variables_.size(); ++k) x_[variables_[k]] = targets_[k];
    return;
  }
  const double share = slope < 0 ? -slope / (2 * curvature) : 0;
  for (k = 0; k < variables_.size(); ++k) {
    x_[variables_[k]] += share * steps_[k];
    steps_[k] *= share - 1;
  }
  hessian_.Move(variables_, steps_.data());
}

}  // namespace evenkeel::math
