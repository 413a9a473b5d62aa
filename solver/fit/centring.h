// Beside an intercept, a column that lies far from zero, as years and time stamps do, is nearly the
// intercept's own. Taking its mean off changes only the intercept, and keeps the digits that
// matter.

#ifndef EVENKEEL_SOLVER_FIT_CENTRING_H_
#define EVENKEEL_SOLVER_FIT_CENTRING_H_

#include <map>
#include <span>

#include "solver/fit/sparse.h"

namespace evenkeel::math {

struct ColumnMoments {
  // Of a column with so many rows, zeros included.
  static ColumnMoments Of(const SparseColumn& column, size_t rows);

  // Such a column has few zeros, so centring it takes no room.
  bool far() const { return mean * mean > 64 * variance; }

  bool operator==(const ColumnMoments&) const = default;

  double mean = 0;
  double variance = 0;
};

// By feature.
using FarColumns = std::map<int, ColumnMoments>;

FarColumns FindFarColumns(const SparseMatrix& matrix);

// Appends the column, less `centre` in each of the matrix's rows.
void AddCentred(const SparseColumn& column, double centre, SparseMatrix& matrix);

// The intercept for the columns as they were.
double Uncentred(double intercept, std::span<const double> weights, const FarColumns& far);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_CENTRING_H_
