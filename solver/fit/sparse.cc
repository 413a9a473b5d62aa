#include "solver/fit/sparse.h"

#include <algorithm>
#include <numeric>

namespace evenkeel::math {

double SparseColumn::SquaredNorm() const {
  return std::transform_reduce(values, values + size, values, 0.0);
}

SparseColumn SparseColumn::Between(int first, int end) const {
  const int32_t* from = first == 0 ? rows : std::lower_bound(rows, rows + size, first);
  const int32_t* to = rows + size;
  if (from != to && to[-1] >= end) to = std::lower_bound(from, to, end);
  return {from, values + (from - rows), static_cast<size_t>(to - from)};
}

std::vector<SparseColumn> SparseMatrix::Columns() const {
  std::vector<SparseColumn> views(column_count());
  for (int j = 0; j < column_count(); ++j) views[j] = column(j);
  return views;
}

void SparseMatrix::AddColumn(const SparseColumn& entries) {
  rows.insert(rows.end(), entries.rows, entries.rows + entries.size);
  values.insert(values.end(), entries.values, entries.values + entries.size);
  EndColumn();
}

SparseMatrix SparseMatrix::Transposed() const {
  SparseMatrix other = {.row_count = column_count(),
                        .starts = std::vector<size_t>(row_count + 1),
                        .rows = std::vector<int32_t>(rows.size()),
                        .values = std::vector<double>(rows.size())};
  for (const int32_t row : rows) ++other.starts[row + 1];
  std::partial_sum(other.starts.begin(), other.starts.end(), other.starts.begin());
  std::vector<size_t> next = other.starts;
  for (int j = 0; j < column_count(); ++j) {
    for (size_t k = starts[j]; k < starts[j + 1]; ++k) {
      const size_t place = next[rows[k]]++;
      other.rows[place] = j;
      other.values[place] = values[k];
    }
  }
  return other;
}

SparseMatrix SparseMatrix::RowRange(int first, int end) const {
  SparseMatrix part = {.row_count = end - first};
  for (int j = 0; j < column_count(); ++j) part.AddColumn(column(j).Between(first, end));
  for (int32_t& row : part.rows) row -= first;
  return part;
}

std::vector<double> SparseMatrix::Times(std::span<const double> x) const {
  std::vector<double> product(row_count);
  for (int j = 0; j < column_count(); ++j) {
    if (x[j] != 0) column(j).AddTo(x[j], product.data());
  }
  return product;
}

}  // namespace evenkeel::math
