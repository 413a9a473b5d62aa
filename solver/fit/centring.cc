#include "solver/fit/centring.h"

#include <vector>

namespace evenkeel::math {

ColumnMoments ColumnMoments::Of(const SparseColumn& column, size_t rows) {
  if (column.size == 0) return {};
  // Summing the differences from the first value gives a constant column exactly that mean.
  const double first = column.size == rows ? column.values[0] : 0;
  const std::span values(column.values, column.size);
  double sum = 0;
  for (const double value : values) sum += value - first;
  const double mean = first + sum / rows;
  double squares = (rows - column.size) * mean * mean;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, squares / rows};
}

FarColumns FindFarColumns(const SparseMatrix& matrix) {
  FarColumns far;
  for (int j = 0; j < matrix.column_count(); ++j) {
    const SparseColumn column = matrix.column(j);
    // A column with more zeros than this cannot be far, which spares computing its moments.
    if (column.size < 0.98 * matrix.row_count) continue;
    const ColumnMoments moments = ColumnMoments::Of(column, matrix.row_count);
    if (moments.far()) far[j] = moments;
  }
  return far;
}

void AddCentred(const SparseColumn& column, double centre, SparseMatrix& matrix) {
  std::vector<double> values(matrix.row_count, -centre);
  column.AddTo(1, values.data());
  for (int row = 0; row < matrix.row_count; ++row) {
    if (values[row] != 0) matrix.Add(row, values[row]);
  }
  matrix.EndColumn();
}

double Uncentred(double intercept, std::span<const double> weights, const FarColumns& far) {
  for (const auto& [feature, moments] : far) intercept -= moments.mean * weights[feature];
  return intercept;
}

}  // namespace evenkeel::math
