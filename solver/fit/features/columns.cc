#include "solver/fit/features/columns.h"

#include <algorithm>
#include <utility>

#include "solver/fit/features/proposal.h"

namespace evenkeel::math::features {
namespace {

std::vector<SparseColumn> ViewsOf(const Dataset& data, std::span<const int> columns) {
  std::vector<SparseColumn> views(columns.size());
  std::ranges::transform(columns, views.begin(), [&](int column) {
    return column >= 0 && column < data.feature_count() ? data.matrix.column(column)
                                                        : SparseColumn{};
  });
  return views;
}

FitSettings WithIntercept(FitSettings settings, bool intercept) {
  settings.intercept = intercept;
  return settings;
}

}  // namespace

Columns::Columns(const Dataset& data, const FitSettings& settings, std::span<const int> columns,
                 bool holds_intercept)
    : data_(data),
      settings_(settings),
      blocks_(settings, static_cast<int>(columns.size())),
      graph_(data.labels, ViewsOf(data, columns), WithIntercept(settings, holds_intercept)) {
  Start(std::vector<double>(columns.size()), 0);
}

void Columns::Start(std::span<const double> weights, double intercept) {
  const Penalty& penalty = settings_.penalty;
  candidate_.assign(problem().columns.size(), intercept);
  size_t v = 0;
  for (int block = 0; block < blocks_.size(); ++block) {
    for (const int place : blocks_.features(block)) {
      const double weight = problem().columns[v].size == 0 ? 0 : weights[place];
      candidate_[v++] = std::clamp(weight, penalty.lower, penalty.upper);
    }
  }
  before_ = x_ = candidate_;
}

void Columns::Keep() { before_ = std::exchange(x_, candidate_); }

std::vector<double> Columns::Totals() const {
  std::vector<double> totals(data_.row_count());
  for (size_t v = 0; v < candidate_.size(); ++v) {
    if (candidate_[v] != 0) problem().columns[v].AddTo(candidate_[v], totals.data());
  }
  return totals;
}

Columns::Finding Columns::Probe(std::span<const double> predictions, double momentum,
                                double intercept, const RowSums& sums, double damping) {
  RowModel rows;
  rows.Set(settings_.loss, data_.labels, predictions, intercept);
  const std::vector<double> y = Extrapolate(x_, before_, momentum);
  Finding finding;
  candidate_ = x_;
  if (damping > 0) {
    finding.stride =
        ProposeWeights({problem(), x_, y, rows, sums, settings_.intercept, damping}, candidate_);
  }
  Certify(rows, sums, y, finding);
  return finding;
}

void Columns::Certify(RowModel& rows, const RowSums& sums, std::span<const double> y,
                      Finding& finding) const {
  const bool bounded = HasBound(settings_.penalty);
  if (bounded && settings_.intercept) rows.Balance(settings_.loss, data_.labels, sums);
  const double count = data_.row_count();
  const auto mean_slope = settings_.intercept ? std::optional(sums.slope) : std::nullopt;
  std::vector<double> gradient;
  for (int block = 0; block < blocks_.size(); ++block) {
    const Penalty& penalty = problem().penalties[block];
    gradient.clear();
    for (int v = problem().starts[block]; v < problem().starts[block + 1]; ++v) {
      const SparseColumn& column = problem().columns[v];
      if (bounded) {
        gradient.push_back(column.Dot(rows.slopes.data()) / count);
      } else {
        finding.steepest = std::max(finding.steepest,
                                    ScaledSlopeOf(column, penalty, y[v], rows.slopes, mean_slope));
      }
    }
    if (bounded) finding.dual.Add(penalty, gradient);
  }
}

void Columns::Descend(std::span<const int> blocks, std::span<const double> step_weights,
                      std::span<const double> predictions, std::span<double> totals) {
  for (const int block : blocks) {
    const int first = problem().starts[block];
    const std::span x = std::span(candidate_).subspan(first, problem().starts[block + 1] - first);
    const std::vector<double> from(x.begin(), x.end());
    std::vector<double> gradient(x.size());
    StepBlock(problem(), block, predictions.data(), std::vector(x.size(), step_weights[block]),
              gradient, x);
    for (size_t k = 0; k < x.size(); ++k) {
      if (x[k] != from[k]) problem().columns[first + k].AddTo(x[k] - from[k], totals.data());
    }
  }
}

}  // namespace evenkeel::math::features
