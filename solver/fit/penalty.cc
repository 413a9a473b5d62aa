#include "solver/fit/penalty.h"

namespace evenkeel::math {

double Penalty::Value(std::span<const double> x) const {
  double sum = 0;
  double squares = 0;
  for (const double value : x) {
    sum += linear * value + l1 * std::abs(value);
    squares += value * value;
  }
  return sum + l2 * squares / 2 + norm * std::sqrt(squares);
}

double Penalty::Change(std::span<const double> from, std::span<const double> to) const {
  double change = 0;
  double squares = 0;
  double rise = 0;
  for (size_t k = 0; k < from.size(); ++k) {
    change += linear * (to[k] - from[k]) + l1 * (std::abs(to[k]) - std::abs(from[k]));
    squares += from[k] * from[k];
    rise += (to[k] - from[k]) * (to[k] + from[k]);
  }
  if (norm > 0 && rise != 0) {
    change += norm * rise / (std::sqrt(squares) + std::sqrt(std::max(squares + rise, 0.0)));
  }
  return change + l2 * rise / 2;
}

void Penalty::Step(std::span<double> x, std::span<const double> slopes,
                   std::span<const double> weights) const {
  if (norm == 0 || x.size() == 1) {
    for (size_t k = 0; k < x.size(); ++k) x[k] = Step(x[k], slopes[k], weights[k]);
    return;
  }
  double squares = 0;
  for (size_t k = 0; k < x.size(); ++k) {
    x[k] = Shrink(weights[k] * x[k] - slopes[k] - linear, l1);
    squares += x[k] * x[k];
  }
  // Let pull be what x holds here. The answer is pull_k * t / ((weight_k + l2) * t + norm), where t
  // is its length. So t must give the vector pull_k / ((weight_k + l2) * t + norm) the length 1.
  // The reciprocal of that length is concave in t, so Newton's method rises from 0 to the root, and
  // gets there in one step if the weights are equal.
  double length = 0;
  for (int round = 0; round < 100 && squares > norm * norm; ++round) {
    double sum = 0;
    double fall = 0;
    for (size_t k = 0; k < x.size(); ++k) {
      const double inverse = 1 / ((weights[k] + l2) * length + norm);
      const double term = x[k] * inverse * x[k] * inverse;
      sum += term;
      fall += term * inverse * (weights[k] + l2);
    }
    const double rise = sum * (std::sqrt(sum) - 1) / fall;
    if (rise <= 1e-15 * length || !std::isfinite(rise)) break;
    length += rise;
  }
  for (size_t k = 0; k < x.size(); ++k) x[k] *= length / ((weights[k] + l2) * length + norm);
}

double Penalty::LeastSlope(double x, double slope) const {
  slope += linear + l2 * x;
  slope = x == 0 ? Shrink(slope, l1 + norm) : slope + std::copysign(l1 + norm, x);
  return (slope > 0 ? x <= lower : x >= upper) ? 0 : slope;
}

void Penalty::LeastSlopes(std::span<const double> x, std::span<double> slopes) const {
  Penalty separable = *this;
  separable.norm = 0;
  double length = 0;
  double steepness = 0;
  for (size_t k = 0; k < x.size(); ++k) {
    slopes[k] = (x.size() == 1 ? *this : separable).LeastSlope(x[k], slopes[k]);
    length += x[k] * x[k];
    steepness += slopes[k] * slopes[k];
  }
  if (norm == 0 || x.size() == 1) return;
  for (size_t k = 0; k < x.size(); ++k) {
    slopes[k] = length > 0 ? slopes[k] + norm * x[k] / std::sqrt(length)
                           : slopes[k] * std::max(0.0, 1 - norm / std::sqrt(steepness));
  }
}

}  // namespace evenkeel::math
