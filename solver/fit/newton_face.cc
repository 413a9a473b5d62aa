// The second phase of NewtonStep: conjugate gradients on the current face. The face is the set of
// points at which the same variables sit at a kink or a limit as at x, and on which the penalties
// are therefore smooth.

#include <algorithm>
#include <numeric>

#include "solver/fit/newton_step.h"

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
