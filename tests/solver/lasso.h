// Small random fits, and their optima by a method that shares no code with the solvers.

#ifndef EVENKEEL_TESTS_SOLVER_LASSO_H_
#define EVENKEEL_TESTS_SOLVER_LASSO_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/fit/fit_problem.h"
#include "solver/random.h"

namespace evenkeel::math {

inline Dataset RandomRows(Loss loss, int rows, int features, double density, uint64_t seed) {
  Random random(seed);
  Dataset data = {.matrix = {.row_count = rows}};
  std::vector<double> truth;
  for (int j = 0; j < features; ++j) {
    for (int row = 0; row < rows; ++row) {
      if (random.Uniform(0, 1) < density) data.matrix.Add(row, random.Uniform(-0.5, 1.5));
    }
    data.matrix.EndColumn();
    truth.push_back(j % 3 == 0 ? random.Uniform(-2, 2) : 0);
  }
  for (const double z : data.matrix.Times(truth)) {
    const double noisy = z + random.Uniform(-1, 1);
    data.labels.push_back(loss == Loss::kSquared ? noisy : std::copysign(1.0, noisy));
  }
  return data;
}

struct PlainFit {
  double objective = 0;
  std::vector<double> weights;
};

// Proximal gradient steps with restarted momentum. Groups must be runs of `group` features.
inline PlainFit FitPlainly(const Dataset& data, const FitSettings& settings, int group = 1) {
  const int count = data.feature_count();
  const Penalty& p = settings.penalty;
  double lipschitz = 1;
  for (const double value : data.matrix.values) lipschitz += value * value / data.row_count();
  // The intercept comes last.
  std::vector<double> x(count + 1);
  std::vector<double> y = x;
  for (int step = 0, run = 0; step < 3000; ++step, ++run) {
    std::vector<double> slopes = Predictions(data.matrix, std::span(y).first(count), y.back());
    std::vector<double> next = y;
    for (int row = 0; row < data.row_count(); ++row) {
      const double label = data.labels[row];
      double& z = slopes[row];
      z = settings.loss == Loss::kSquared ? z - label : -label / (1 + std::exp(label * z));
      z /= data.row_count() * lipschitz;
      if (settings.intercept) next.back() -= z;
    }
    for (int first = 0; first < count; first += group) {
      double squares = 0;
      for (int j = first; j < first + group; ++j) {
        const double moved = y[j] - data.matrix.column(j).Dot(slopes.data());
        next[j] = std::copysign(std::max(std::abs(moved) - p.l1 / lipschitz, 0.0), moved);
        squares += next[j] * next[j];
      }
      const double kept =
          std::max(1 - p.norm / lipschitz * std::sqrt(group / (squares + 1e-300)), 0.0);
      for (int j = first; j < first + group; ++j) {
        next[j] = std::clamp(kept * next[j] / (1 + p.l2 / lipschitz), p.lower, p.upper);
      }
    }
    double uphill = 0;
    for (int j = 0; j <= count; ++j) uphill += (y[j] - next[j]) * (next[j] - x[j]);
    if (uphill > 0) run = 0;
    for (int j = 0; j <= count; ++j) y[j] = next[j] + run / (run + 3.0) * (next[j] - x[j]);
    x = next;
  }
  const double intercept = x.back();
  x.pop_back();
  return {FitObjective(data, settings, x, intercept), x};
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_TESTS_SOLVER_LASSO_H_
