// The least value of u'Gu / u'Mu over the u that add up to zero, for a Laplacian G and a diagonal
// metric M. With M = I it is lambda_2.

#ifndef EVENKEEL_SOLVER_DESIGN_LANCZOS_H_
#define EVENKEEL_SOLVER_DESIGN_LANCZOS_H_

#include <cstddef>
#include <functional>
#include <span>

namespace evenkeel::math::design {

struct Eigenvalue {
  // Never below the true value, but for rounding.
  double value = 0;
  // Whether the later half of the steps changed it by less than the precision.
  bool converged = true;
};

struct Operator {
  // Replaces a vector by its product with the matrix.
  std::function<void(std::span<double>)> apply;
  // Whether the matrix is an inverse of G on the vectors that add up to zero, and not G itself.
  // Then far fewer steps are needed.
  bool inverse = false;
  // The numbers that one product reads, which limits the steps.
  size_t work = 0;
};

// Lanczos's method. Only the value is needed, so it keeps no basis and orthogonalises nothing: a
// cluster of eigenvalues, which every good design has, then costs no restarts.
Eigenvalue LeastQuotient(const Operator& matrix, std::span<const double> metric, double precision);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_LANCZOS_H_
