// Centring of the columns that are far from zero, meaning that their mean is large compared with
// their spread, as with years or time stamps. In a fit with an intercept such a column is nearly
// parallel to the intercept's column of ones, which makes the problem ill-conditioned. Subtracting
// its mean changes only the intercept of the solution, and keeps the digits that matter.

#ifndef EVENKEEL_SOLVER_FIT_CENTRING_H_
#define EVENKEEL_SOLVER_FIT_CENTRING_H_

#include <map>
#include <span>

#include "solver/fit/sparse.h"

namespace evenkeel::math {

struct ColumnMoments {
  // `rows` is the length of the column, including the zeros that it does not store.
  static ColumnMoments Of(const SparseColumn& column, size_t rows);

  // Whether the mean is more than 8 standard deviations from zero. Such a column has few zeros, so
  // a centred copy of it takes hardly more memory.
  bool far() const { return mean * mean > 64 * variance; }

  bool operator==(const ColumnMoments&) const = default;

  double mean = 0;
  double variance = 0;
};

// The moments of each far column, keyed by its feature.
using FarColumns = std::map<int, ColumnMoments>;

FarColumns FindFarColumns(const SparseMatrix& matrix);

// Appends a column to `matrix`: the given one, with `centre` subtracted in every row.
void AddCentred(const SparseColumn& column, double centre, SparseMatrix& matrix);

// Converts the intercept of a fit on centred columns to that for the original columns.
double Uncentred(double intercept, std::span<const double> weights, const FarColumns& far);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_CENTRING_H_
