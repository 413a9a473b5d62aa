// A sparse matrix in compressed sparse column form, with 32-bit row numbers. The data of a fit is
// stored in it, with one column for each feature.

#ifndef EVENKEEL_SOLVER_FIT_SPARSE_H_
#define EVENKEEL_SOLVER_FIT_SPARSE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace evenkeel::math {

// A view of one column, which does not own its entries. Its rows are in ascending order.
struct SparseColumn {
  const int32_t* rows = nullptr;
  const double* values = nullptr;
  size_t size = 0;

  // Returns the inner product with a dense vector, which has one number for each row.
  double Dot(const double* vector) const {
    // There are four separate sums, so that an addition need not wait for the one before it.
    double a = 0, b = 0, c = 0, d = 0;
    size_t k = 0;
    for (; k + 4 <= size; k += 4) {
      a += values[k] * vector[rows[k]];
      b += values[k + 1] * vector[rows[k + 1]];
      c += values[k + 2] * vector[rows[k + 2]];
      d += values[k + 3] * vector[rows[k + 3]];
    }
    for (; k < size; ++k) a += values[k] * vector[rows[k]];
    return (a + b) + (c + d);
  }

  // Adds factor * column to a dense vector.
  void AddTo(double factor, double* vector) const {
#pragma GCC unroll 4
    for (size_t k = 0; k < size; ++k) vector[rows[k]] += factor * values[k];
  }

  // Starts loading the first entries into the cache, ahead of their use.
  void Prefetch() const {
    __builtin_prefetch(rows);
    __builtin_prefetch(values);
  }

  double SquaredNorm() const;
  // Returns a view of the entries in the rows first <= row < end.
  SparseColumn Between(int first, int end) const;
};

struct SparseMatrix {
  int column_count() const { return static_cast<int>(starts.size()) - 1; }
  SparseColumn column(int j) const {
    return {rows.data() + starts[j], values.data() + starts[j], starts[j + 1] - starts[j]};
  }
  std::vector<SparseColumn> Columns() const;

  // To build a matrix, Add the entries of a column in ascending order of rows, and then call
  // EndColumn.
  void Add(int row, double value) {
    rows.push_back(row);
    values.push_back(value);
  }
  void EndColumn() { starts.push_back(rows.size()); }
  void AddColumn(const SparseColumn& entries);

  SparseMatrix Transposed() const;
  // Returns a copy of the rows first <= row < end, renumbered from 0.
  SparseMatrix RowRange(int first, int end) const;
  // Returns the product of the matrix with `x`, which has one number for each column.
  std::vector<double> Times(std::span<const double> x) const;

  int row_count = 0;
  // Column j has the entries starts[j] <= k < starts[j + 1].
  std::vector<size_t> starts = {0};
  std::vector<int32_t> rows;
  std::vector<double> values;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_SPARSE_H_
