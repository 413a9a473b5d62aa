#include "solver/fit/newton_step.h"

#include <algorithm>
#include <numeric>

namespace evenkeel::math {
namespace {

double InnerProduct(const std::vector<double>& one, const std::vector<double>& other) {
  return std::transform_reduce(one.begin(), one.end(), other.begin(), 0.0);
}

// Returns the interval around x in which the penalty is smooth: between its limits and, if it has a
// kink at zero, on x's side of zero. `alone` says that the block has only this variable.
std::pair<double, double> SmoothRange(const Penalty& penalty, bool alone, double x) {
  if (penalty.l1 == 0 && (penalty.norm == 0 || !alone)) return {penalty.lower, penalty.upper};
  return {x >= 0 ? std::max(0.0, penalty.lower) : penalty.lower,
          x <= 0 ? std::min(0.0, penalty.upper) : penalty.upper};
}

// The variables that are free to move on the face, and the penalties' second derivatives there.
struct Face {
  // The free variables first <= k < end of one group of the group lasso. Its penalty norm * |x| has
  // the curvature norm / |x| in every direction but that of x itself.
  struct Group {
    size_t first;
    size_t end;
    double curvature;
    double squares;
  };

  // Adds the penalties' Hessian times `vector` to `product`.
  void AddPenalties(const std::vector<double>& vector, std::vector<double>& product) const {
    for (size_t k = 0; k < x.size(); ++k) product[k] += curvatures[k] * vector[k];
    for (const auto& [first, end, curvature, squares] : groups) {
      const double along = std::transform_reduce(&x[first], x.data() + end, &vector[first], 0.0);
      for (size_t k = first; k < end; ++k) product[k] -= curvature * x[k] * along / squares;
    }
  }

  // Estimates by how much the objective rises if point + length * direction is projected back onto
  // the face.
  double ProjectionCost(const std::vector<double>& point, const std::vector<double>& direction,
                        double length) const {
    double sum = 0;
    for (size_t k = 0; k < x.size(); ++k) {
      const double free = point[k] + length * direction[k];
      const double past = free - std::min(std::max(free, ranges[k].first), ranges[k].second);
      sum += past * diagonal[k] * past;
    }
    return sum / 2;
  }

  std::vector<int> variables;
  // The position of each in NewtonStep's list of the variables that are moved together.
  std::vector<size_t> places;
  std::vector<double> x;
  std::vector<std::pair<double, double>> ranges;
  std::vector<double> curvatures;
  std::vector<double> diagonal;
  // The negated gradient.
  std::vector<double> residual;
  std::vector<Group> groups;
};

// Runs conjugate gradients, preconditioned by the diagonal, and returns the point reached. The
// iterates may leave the face for as long as they gain more than projecting them back will cost.
std::vector<double> ConjugateGradients(Face& face, Hessian& hessian, double goal,
                                       const std::function<bool()>& go_on) {
  const size_t count = face.x.size();
  std::vector<double> point = face.x;
  std::vector<double> direction(count);
  std::vector<double> scaled(count);
  std::vector<double> product(count);
  double size = 0;
  double projection_cost = 0;
  for (size_t round = 0; round < 2 * count + 10 && go_on(); ++round) {
    for (size_t k = 0; k < count; ++k) scaled[k] = face.residual[k] / face.diagonal[k];
    const double before = std::exchange(size, InnerProduct(scaled, face.residual));
    if (size <= goal) break;
    const double kept = round == 0 ? 0 : size / before;
    for (size_t k = 0; k < count; ++k) direction[k] = scaled[k] + kept * direction[k];
    hessian.Multiply(face.variables, direction.data(), product.data());
    face.AddPenalties(direction, product);
    const double curvature = InnerProduct(direction, product);
    if (curvature <= 0 || !std::isfinite(size / curvature)) break;
    const double whole = size / curvature;
    double length = whole;
    const double cost_before = projection_cost;
    for (int tries = 0;; ++tries, length /= 2) {
      projection_cost = face.ProjectionCost(point, direction, length);
      if (projection_cost - cost_before <= length * (size - length * curvature / 2)) break;
      if (tries == 60) return point;
    }
    for (size_t k = 0; k < count; ++k) {
      point[k] += length * direction[k];
      face.residual[k] -= length * product[k];
    }
    if (length < whole) break;
  }
  return point;
}

}  // namespace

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

// The second phase is conjugate gradients on the current face. The face is the set of points at
// which the same variables sit at a kink or a limit as at x, and on which the penalties are
// therefore smooth.

void NewtonStep::DescendOnFace(double goal, const std::function<bool()>& go_on) {
  std::vector<int> blocks;
  for (int block = 0; block < set_.block_count(); ++block) {
    const Penalty& penalty = set_.penalties[block];
    const bool kinked = penalty.l1 > 0 || penalty.norm > 0;
    if (!kinked || std::ranges::any_of(Variables(block), [&](int v) { return x_[v] != 0; })) {
      blocks.push_back(block);
    }
  }
  Gather(blocks);
  targets_.resize(variables_.size());
  std::vector<double> least = slopes_;
  Face face;
  size_t place = 0;
  for (const int block : blocks) {
    const Penalty& penalty = set_.penalties[block];
    const std::span<const int> own = Variables(block);
    const std::span<const double> x(&x_[own[0]], own.size());
    penalty.LeastSlopes(x, {&least[place], own.size()});
    const double squares = std::transform_reduce(x.begin(), x.end(), x.begin(), 0.0);
    const double curvature = own.size() > 1 && squares > 0 ? penalty.norm / std::sqrt(squares) : 0;
    const size_t first = face.x.size();
    for (const int v : own) {
      targets_[place++] = x_[v];
      const auto range = SmoothRange(penalty, own.size() == 1, x_[v]);
      const double diagonal = hessian_.diagonal()[v] + penalty.l2 + curvature;
      if (x_[v] <= range.first || x_[v] >= range.second || diagonal == 0) continue;
      face.variables.push_back(v);
      face.places.push_back(place - 1);
      face.x.push_back(x_[v]);
      face.ranges.push_back(range);
      face.curvatures.push_back(penalty.l2 + curvature);
      face.diagonal.push_back(diagonal);
      face.residual.push_back(-least[place - 1]);
    }
    if (curvature > 0) face.groups.push_back({first, face.x.size(), curvature, squares});
  }
  const std::vector<double> point = ConjugateGradients(face, hessian_, goal / 2, go_on);
  if (point == face.x) return;
  for (size_t k = 0; k < point.size(); ++k) {
    targets_[face.places[k]] = std::clamp(point[k], face.ranges[k].first, face.ranges[k].second);
  }
  MoveTowardsTargets(blocks);
}

}  // namespace evenkeel::math
