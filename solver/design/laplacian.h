// The matrix G of Necoara, Nesterov and Glineur, which measures how well a choice of probabilities
// mixes the agents. Each group S has a matrix G_S, their equation (6), and G is its expected value.
// By their (7), one step lowers the expected cost by at least g'Gg / 2, where g is the gradient.
//
// G is the Laplacian of a weighted graph. A node's spread is 1 / L, the inverse of its curvature.

#ifndef EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_
#define EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_

#include <memory>
#include <span>
#include <vector>

#include "solver/design/lanczos.h"
#include "solver/sampling/groups.h"

namespace evenkeel::math::design {

// Returns the weight that a group puts on the edge between two of its nodes. The entry of G_S for
// those nodes is minus this, and each row of G_S adds up to zero.
inline double Conductance(double spread, double other_spread, double group_spread) {
  return spread * (other_spread / group_spread);
}

// Returns the sum of the spreads of the group's nodes.
double GroupSpread(std::span<const int> group, std::span<const double> spreads);

class Laplacian {
 public:
  // `probability` has one entry for each group, and `spreads` one for each node. Every node must be
  // in some group.
  Laplacian(const Groups& groups, std::span<const double> probability,
            std::span<const double> spreads);
  Laplacian(const Laplacian&) = delete;
  Laplacian& operator=(const Laplacian&) = delete;
  ~Laplacian();

  double Entry(int row, int column) const;
  std::vector<double> Diagonal() const;

  // Returns the smallest quotient of G in this metric, as lanczos.h defines it. It factors G first
  // where that is cheap.
  Eigenvalue Least(std::span<const double> metric, double precision = 1e-8);

  // Computes a sparse Cholesky factorisation, once. Returns false if that fails, or if the graph
  // has no small cuts, so that the factor would be nearly dense.
  bool Factor();
  // Replaces each column b of a row-major matrix by a solution u of G u = b. Factor must have
  // succeeded, and each column must add up to zero.
  void Solve(std::span<double> block) const;

 private:
  struct Matrices;

  std::unique_ptr<Matrices> matrices_;
};

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_
