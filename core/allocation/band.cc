#include "core/allocation/band.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenkeel {
namespace {

// Products below this are dropped before they become subnormal, which is slow.
constexpr double kNegligible = 1e-150;
constexpr double kPivotRounding = 1e-15;

}  // namespace

// The matrix is that of a ladder of resistors, so its pivots are sums of positive terms, and keep
// their digits however far the weights spread.
void Band::Factor() {
  if (!coupled_) return;
  double carried = 0;
  for (Row& row : rows_) {
    const double grounded = row.weights.own + carried;
    const double pivot = grounded + row.weights.link;
    row.inverse = pivot > kNegligible ? 1 / pivot : 0;
    row.passed = retention_ * row.weights.link * row.inverse;
    row.kept = row.inverse > 0 ? retention_ * grounded * row.inverse : retention_;
    carried = row.passed * retention_ * grounded;
  }
}

void Band::AddResponse(std::span<double> triangle) const {
  const size_t periods = rows_.size();
  for (size_t period = 0; period < periods; ++period) {
    triangle[Triangle(period) + period] += rows_[period].weights.supplied.pool;
  }
  if (!coupled_) return;
  // Entry (t, s) is -sent[s] * the `passed` between them * felt[t].
  std::vector<double> sent(periods);
  std::vector<double> felt(periods);
  double later = 0;
  for (size_t period = periods; period-- > 0;) {
    const Row& row = rows_[period];
    const Column& supplied = row.weights.supplied;
    const double here = supplied.own + supplied.link;
    sent[period] = row.passed * supplied.own - row.kept * supplied.link;
    felt[period] = here * row.inverse + row.passed * sent[period] * later;
    triangle[Triangle(period) + period] -=
        here * here * row.inverse + sent[period] * sent[period] * later;
    later = row.inverse + row.passed * row.passed * later;
  }
  size_t first = 0;
  for (size_t period = 1; period < periods; ++period) {
    while (first < period && std::abs(sent[first]) < kNegligible) ++first;
    double* entries = &triangle[Triangle(period)];
    const double factor = felt[period];
    const double passed = rows_[period].passed;
    for (size_t earlier = first; earlier < period; ++earlier) {
      const double arrived = sent[earlier];
      entries[earlier] -= arrived * factor;
      sent[earlier] = arrived * passed;
    }
  }
}

void Band::Solve(std::span<const Column> pushed, std::span<const double> price,
                 std::span<Column> multipliers) const {
  double carried = 0;
  for (size_t period = 0; period < rows_.size(); ++period) {
    const Row& row = rows_[period];
    const double change = price.empty() ? 0 : price[period];
    multipliers[period] = {.pool = change};
    if (!coupled_) continue;
    const double own = carried - pushed[period].own - change * row.weights.supplied.own;
    const double link = -pushed[period].link - change * row.weights.supplied.link;
    multipliers[period].own = (own + link) * row.inverse;
    carried = row.passed * own - row.kept * link;
  }
  double next = 0;
  for (size_t period = rows_.size(); coupled_ && period-- > 0;) {
    Column& multiplier = multipliers[period];
    multiplier.link = multiplier.own - rows_[period].kept * next;
    next = multiplier.own += rows_[period].passed * next;
  }
}

void Band::AddSupply(std::span<const Column> pushed, std::span<Column> scratch,
                     std::span<double> supply) const {
  if (coupled_) Solve(pushed, {}, scratch);
  for (size_t period = 0; period < rows_.size(); ++period) {
    supply[period] +=
        pushed[period].pool + (coupled_ ? rows_[period].weights.supplied.Dot(scratch[period]) : 0);
  }
}

void Cholesky::Factor(std::span<const double> triangle, std::span<const double> sizes) {
  factor_.assign(triangle.begin(), triangle.end());
  for (size_t row = 0; row < sizes.size(); ++row) {
    double* entries = &factor_[Triangle(row)];
    for (size_t column = 0; column < row; ++column) {
      const double* above = &factor_[Triangle(column)];
      const double rest =
          entries[column] - std::transform_reduce(above, above + column, entries, 0.0);
      entries[column] = std::abs(rest) > kNegligible ? rest / above[column] : 0;
    }
    const double pivot = entries[row] - std::transform_reduce(entries, entries + row, entries, 0.0);
    entries[row] = std::sqrt(std::abs(pivot) + kPivotRounding * sizes[row]);
  }
}

std::vector<double> Cholesky::Solve(std::vector<double> right) const {
  for (size_t row = 0; row < right.size(); ++row) {
    const double* entries = &factor_[Triangle(row)];
    right[row] -= std::transform_reduce(entries, entries + row, right.data(), 0.0);
    right[row] /= entries[row];
  }
  for (size_t row = right.size(); row-- > 0;) {
    const double* entries = &factor_[Triangle(row)];
    right[row] /= entries[row];
    for (size_t column = 0; column < row; ++column) right[column] -= entries[column] * right[row];
  }
  return right;
}

}  // namespace evenkeel
