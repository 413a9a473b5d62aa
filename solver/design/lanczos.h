// Computes the smallest value of u'Gu / u'Mu over the vectors u whose entries add up to zero, for a
// graph Laplacian G and a positive diagonal matrix M, the metric. With M = I this is lambda_2, the
// second smallest eigenvalue of G.

#ifndef EVENKEEL_SOLVER_DESIGN_LANCZOS_H_
#define EVENKEEL_SOLVER_DESIGN_LANCZOS_H_

#include <cstddef>
#include <functional>
#include <span>

namespace evenkeel::math::design {

struct Eigenvalue {
  // An estimate that is never below the true value, apart from rounding.
  double value = 0;
  // True if the later half of the steps changed the value by less than the precision that was asked
  // for.
  bool converged = true;
};

// A symmetric matrix, given by its product with a vector.
struct Operator {
  // Replaces a vector by its product with the matrix.
  std::function<void(std::span<double>)> apply;
  // True if the matrix is not G itself, but its inverse on the vectors that add up to zero. Far
  // fewer steps are then needed.
  bool inverse = false;
  // How many numbers one product reads. The limit on the steps follows from it.
  size_t work = 0;
};

// Uses the Lanczos method. Only the eigenvalue is needed, so it keeps no basis and does not
// reorthogonalise. A cluster of close eigenvalues, which every good design has, therefore costs no
// restarts. `precision` is relative.
Eigenvalue LeastQuotient(const Operator& matrix, std::span<const double> metric, double precision);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_LANCZOS_H_
