#include "core/allocation/barrier.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>

namespace evenkeel {
namespace {

struct Expansion {
  double cost;
  double slope;
  double curvature;
};

inline Expansion Expanded(const Variable& variable, double value) {
  if (variable.smooth != nullptr) [[unlikely]] {
    const Cost& cost = *variable.smooth;
    return {Value(cost, value), SlopeAbove(cost, value), Curvature(cost, value)};
  }
  const double rise = variable.curvature * value;
  return {(variable.slope + rise / 2) * value, variable.slope + rise, variable.curvature};
}

// The mean curvature of a smooth cost from x to where its slope is less by `error`, as the
// multipliers have it. The tangent would creep along a flat tail, and then leap across the bend.
double Secant(const Cost& cost, double x, const Expansion& here, double error) {
  const double wanted = here.slope - error;
  const auto* softplus = std::get_if<Softplus>(&cost);
  if (softplus == nullptr) return wanted < 0 ? -wanted / x : here.curvature;
  if (softplus->b == 0) return here.curvature;
  const double way = x - WhereSlopeIs(*softplus, wanted);
  return way * error > 0 && std::abs(way * softplus->b) > 1e-3 ? error / way : here.curvature;
}

// As Barrier::Blocking, for how far a quadratic model of a smooth cost can be trusted.
double Distrust(const Cost& cost, double x, double step) {
  const auto* softplus = std::get_if<Softplus>(&cost);
  if (softplus == nullptr) return -step / (0.8 * x);
  // Newton's method overshoots only across the bend, so a step ends just past its middle.
  const double ahead = step > 0 ? softplus->d - x : x - softplus->d;
  return ahead > 0 ? std::abs(step) / (ahead + 1 / std::abs(softplus->b)) : 0;
}

void Lower(double& least, double value) { least = std::min(least, value); }

}  // namespace

double Barrier::StepWithin(double blocking) {
  // A short step stops further from the limit, to leave room for the next.
  const double longest = 1 / std::max(0.5, blocking);
  return std::min(1.0, longest * (0.9 + 0.095 * std::min(1.0, longest)));
}

Barrier::Barrier(Program program, double product, double heft)
    : program_(std::move(program)), band_(program_), heft_(heft) {
  product *= heft;
  for (auto* list : {&multipliers_, &steps_, &pushed_, &centred_, &bent_}) {
    list->resize(program_.base.size());
  }
  points_.reserve(program_.variables.size());
  for (const Variable& variable : program_.variables) {
    // Where slope = product / below - product / above.
    const auto [low, high] = variable.limits;
    const double tilt = std::abs(variable.slope) * (high - low) / (2 * product);
    const double near = (high - low) / (1 + tilt + std::sqrt(1 + tilt * tilt));
    Point point{.value = low + near, .below = near, .above = high - low - near};
    if (variable.slope < 0) point = {.value = high - near, .below = point.above, .above = near};
    point.lower = product / point.below;
    point.upper = product / point.above;
    points_.push_back(point);
  }
}

void Barrier::Advance(double primal, double dual, Linearised& sums) {
  const size_t periods = multipliers_.size();
  double next = 0;
  for (size_t period = periods; period-- > 0;) {
    Column& multiplier = multipliers_[period];
    multiplier.Add(dual, steps_[period]);
    multiplier.link = multiplier.own - program_.retention * next;
    next = multiplier.own;
  }
  double products = 0;
  double cost = program_.constant;
  double linked = 0;
  size_t index = 0;
  for (size_t period = 0; period < periods; ++period) {
    Band::Weights weights;
    Column used;
    Column pushed;
    for (; index < points_.size() && program_.variables[index].period == period; ++index) {
      const Variable& variable = program_.variables[index];
      const Column& column = variable.column;
      Point& point = points_[index];
      point.value += primal * point.step;
      point.below += primal * point.step;
      point.above -= primal * point.step;
      point.lower += dual * point.lower_step;
      point.upper += dual * point.upper_step;
      const Expansion here = Expanded(variable, point.value);
      const double span = point.below * point.above;
      point.reduced = here.slope - column.Dot(multipliers_[period]);
      double curvature = here.curvature + program_.damping;
      if (variable.smooth != nullptr) [[unlikely]] {
        const double error = point.reduced - point.lower + point.upper;
        curvature = Secant(*variable.smooth, point.value, here, error) + program_.damping;
        const double way = error > 0 ? point.below : point.above;
        sums.lag += std::abs(error) * std::min(way, std::abs(error) / curvature);
      }
      point.weight =
          span / (curvature * span + point.lower * point.above + point.upper * point.below);
      products += point.lower * point.below + point.upper * point.above;
      cost += variable.penalty ? 0 : here.cost;
      used.Add(point.value, column);
      pushed.Add(-point.weight * point.reduced, column);
      weights.supplied.Add(point.weight * column.pool, column);
      weights.own += point.weight * column.own * column.own;
      weights.link += point.weight * column.link * column.link;
    }
    pushed.own += used.own + used.link - program_.retention * linked - program_.right[period];
    linked = used.link;
    pushed_[period] = pushed;
    band_.weights(period) = weights;
    sums.supply[period] += program_.base[period] + used.pool;
    sums.sizes[period] += weights.supplied.pool;
  }
  sums.products += products;
  sums.cost += cost;
  band_.Factor();
  band_.AddResponse(sums.response);
  band_.AddSupply(pushed_, steps_, sums.supply);
}

void Barrier::Predict(std::span<const double> price, Predicted& sums) {
  band_.Solve(pushed_, price, steps_);
  Predicted own = sums;
  size_t index = 0;
  for (size_t period = 0; period < steps_.size(); ++period) {
    Column centred;
    Column bent;
    for (; index < points_.size() && program_.variables[index].period == period; ++index) {
      const Column& column = program_.variables[index].column;
      Point& point = points_[index];
      const double by_below = 1 / point.below;
      const double by_above = 1 / point.above;
      const double step = point.weight * (column.Dot(steps_[period]) - point.reduced);
      const double down = -step * by_below;
      const double up = step * by_above;
      point.step = step;
      point.lower_step = point.lower * (down - 1);
      point.upper_step = point.upper * (up - 1);
      own.blocking.primal = std::max(own.blocking.primal, std::max(down, up));
      own.blocking.dual = std::max(own.blocking.dual, 1 - std::min(down, up));
      own.primal += step * (point.lower - point.upper);
      own.dual += point.below * point.lower_step + point.above * point.upper_step;
      own.both += step * (point.lower_step - point.upper_step);
      centred.Add(heft_ * point.weight * (by_below - by_above), column);
      bent.Add(point.weight * (down * point.lower_step - up * point.upper_step), column);
    }
    centred_[period] = centred;
    bent_[period] = bent;
  }
  sums = own;
  band_.AddSupply(centred_, steps_, sums.centred);
  band_.AddSupply(bent_, steps_, sums.bent);
}

void Barrier::Correct(std::span<const double> price, double centre, double bend,
                      Blocking& blocking) {
  for (size_t period = 0; period < pushed_.size(); ++period) {
    pushed_[period].Add(centre, centred_[period]);
    pushed_[period].Add(bend, bent_[period]);
  }
  band_.Solve(pushed_, price, steps_);
  Blocking own = blocking;
  centre *= heft_;
  for (size_t index = 0; index < points_.size(); ++index) {
    const Variable& variable = program_.variables[index];
    Point& point = points_[index];
    const double by_below = 1 / point.below;
    const double by_above = 1 / point.above;
    const double lower = (centre - bend * point.step * point.lower_step) * by_below;
    const double upper = (centre + bend * point.step * point.upper_step) * by_above;
    point.step = point.weight *
                 (variable.column.Dot(steps_[variable.period]) - point.reduced + lower - upper);
    const double down = -point.step * by_below;
    const double up = point.step * by_above;
    point.lower_step = lower + point.lower * (down - 1);
    point.upper_step = upper + point.upper * (up - 1);
    own.primal = std::max(own.primal, std::max(down, up));
    if (-point.lower_step > own.dual * point.lower) own.dual = -point.lower_step / point.lower;
    if (-point.upper_step > own.dual * point.upper) own.dual = -point.upper_step / point.upper;
    if (variable.smooth != nullptr) [[unlikely]] {
      const double distrust = Distrust(*variable.smooth, point.value, point.step);
      own = {std::max(own.primal, distrust), std::max(own.dual, distrust)};
    }
  }
  blocking = own;
}

Barrier::Standing Barrier::Review() const {
  Standing standing{.cost = program_.constant, .supply = program_.base};
  standing.price_room.assign(program_.base.size(), {kInfinity, kInfinity});
  std::vector<double> residual = program_.right;
  for (size_t index = 0; index < points_.size(); ++index) {
    const Variable& variable = program_.variables[index];
    const Column& column = variable.column;
    const Point& point = points_[index];
    const size_t period = variable.period;
    const Expansion here = Expanded(variable, point.value);
    (variable.penalty ? standing.penalty : standing.cost) += here.cost;
    standing.supply[period] += column.pool * point.value;
    residual[period] -= (column.own + column.link) * point.value;
    if (column.link != 0) residual[period + 1] += program_.retention * column.link * point.value;

    const Column& multiplier = multipliers_[period];
    const double rounding = 4 * kEpsilon *
                            (std::abs(here.slope) + std::abs(column.pool * multiplier.pool) +
                             std::abs((column.own + column.link) * multiplier.own));
    const double slope = std::max(0.0, std::abs(point.reduced) - rounding);
    double way = point.reduced > 0 ? point.below : point.above;
    if (variable.curvature > 0) way = std::min(way, slope / variable.curvature);
    standing.regret += (slope - variable.curvature * way / 2) * way;
    standing.confined |= (variable.cut_low && point.below < 1e-3 * point.above) ||
                         (variable.cut_high && point.above < 1e-3 * point.below);
    if (column.pool == 0) continue;
    Interval& room = standing.price_room[period];
    const double gap = std::abs(point.reduced / column.pool);
    if (point.above > 1e-7 * point.below) Lower(column.pool > 0 ? room.high : room.low, gap);
    if (point.below > 1e-7 * point.above) Lower(column.pool > 0 ? room.low : room.high, gap);
  }
  for (size_t period = 0; period < residual.size(); ++period) {
    standing.residual += std::abs(residual[period]);
    standing.residual_worth += multipliers_[period].own * residual[period];
  }
  return standing;
}

}  // namespace evenkeel
