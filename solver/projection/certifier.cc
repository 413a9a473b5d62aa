#include "solver/projection/certifier.h"

#include <algorithm>
#include <cmath>

namespace evenkeel::math::projection {
namespace {

// Unbounded sets count as apart once they cannot meet within this many times the problem's size.
constexpr double kHorizon = 1e9;
// After at least this many rounds without any gain, drawn groups are widened to all agents.
constexpr int64_t kStalledRounds = 20'000;
// After at least this many, a search in which all agents take part has stalled.
constexpr int64_t kIdleRounds = 100'000;
// After so many rounds, a search has to gain a digit whenever it has become five times as long.
constexpr int64_t kManyRounds = 1'000'000;

// No common point of the sets is nearer to the checked point than this. Summed over the sets, such
// a point v has normal . (v - point) <= support, which is negative.
double EmptyRadius(std::span<const Measurement> evidence, double size) {
  Point normal(evidence.front().normal.size());
  double support = 0;
  for (const Measurement& each : evidence) {
    for (size_t k = 0; k < normal.size(); ++k) normal[k] += each.normal[k];
    support += each.support + BalanceRounding(Length(each.normal) * size + std::abs(each.support));
  }
  return support < 0 ? -support / Length(normal) : 0;
}

}  // namespace

void Census::Add(double sigma, std::span<const double> x, std::span<const double> u) {
  pull_.Add(sigma, u);
  for (size_t k = 0; k < sum_.size(); ++k) sum_[k] += x[k];
}

Point Census::Meeting() const {
  Point point(sum_.size());
  pull_.Meet(point);
  return point;
}

Point Census::Drift() const {
  Point drift = sum_;
  for (double& value : drift) value /= pull_.sigma;
  return drift;
}

int64_t Certifier::Stretch() const {
  // Short enough that a time limit is noticed soon.
  const auto most = std::clamp<int64_t>(1'000'000 / (agents_ * answer_.point.size()), 8, 1024);
  return StepsARound() * std::clamp<int64_t>(answer_.steps / StepsARound() / 4, 8, most);
}

void Certifier::Check(const Point& point, std::span<const Measurement> evidence, int64_t steps) {
  double dual = 0;
  double extent = kInfinity;
  answer_.point = point;
  answer_.steps = steps;
  answer_.objective = 0;
  answer_.distances.clear();
  for (const Measurement& each : evidence) {
    answer_.objective += each.cost;
    dual += each.dual;
    extent = std::min(extent, each.extent);
    answer_.distances.push_back(each.distance);
  }
  const double distance = std::ranges::max(answer_.distances);
  const double size = Length(point) + distance;
  const double near = std::max(tolerance_, 16 * kEpsilon * size);
  // A point just outside the sets can cost less than the optimum, so the gap counts both ways.
  answer_.gap =
      std::max(RelativeGap(answer_.objective, dual), RelativeGap(-answer_.objective, -dual));
  answer_.bound = std::min(dual, answer_.objective);

  const double error = std::max(distance / near, answer_.gap / tolerance_);
  if (error < 0.99 * least_error_) {
    least_error_ = error;
    last_gain_ = steps;
  }
  if (error < 0.1 * leap_error_) {
    leap_error_ = error;
    last_leap_ = steps;
  }
  const int64_t since = steps - answer_.widened_at.value_or(0);
  const bool crawls = since > kManyRounds * StepsARound() && steps > 5 * last_leap_;
  const double radius = EmptyRadius(evidence, size);
  // The error is already in units of the two tolerances.
  AnswerEvidence measured = {.error = error, .tolerance = 1};
  if (radius > std::min(extent, kHorizon * std::max(size, 1.0))) {
    DisjointSets proof;
    if (radius <= extent) proof.reach = kHorizon;
    measured.infeasibility = proof;
  }
  RunEvidence run = {.out_of_steps = steps >= max_steps_};
  if (group_ < agents_) {
    const bool idle = steps - last_gain_ > std::max(kStalledRounds * StepsARound(), 4 * last_gain_);
    if ((crawls || idle) && !Decide(measured).outcome) {
      group_ = agents_;
      answer_.widened_at = last_gain_ = steps;
    }
  } else if (steps - last_gain_ > std::max(kIdleRounds, last_gain_)) {
    run.stall = Stall{Algorithm::kProjection};
  } else if (crawls) {
    run.stall = Stall{.algorithm = Algorithm::kProjection, .slow_gap = answer_.gap};
  }
  answer_.SetTermination(Decide(measured, run));
  if (answer_.outcome == Outcome::kShortfall) answer_.bound.reset();
}

}  // namespace evenkeel::math::projection
