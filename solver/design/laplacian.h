// The matrix G of Necoara, Nesterov and Glineur (7): the mean of the groups' matrices (6). One step
// lowers the cost by at least g'Gg / 2 in the mean, where g is the gradient.

#ifndef EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_
#define EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_

#include <memory>
#include <span>
#include <vector>

#include "solver/design/lanczos.h"
#include "solver/sampling/groups.h"

namespace evenkeel::math::design {

// The entry of one group's matrix (6) is minus this for two of its nodes, and its rows add up to
// zero. A spread is 1 / L.
inline double Conductance(double spread, double other_spread, double group_spread) {
  return spread * (other_spread / group_spread);
}

double GroupSpread(std::span<const int> group, std::span<const double> spreads);

class Laplacian {
 public:
  // There is one spread a node, and every node is in some group.
  Laplacian(const Groups& groups, std::span<const double> probability,
            std::span<const double> spreads);
  Laplacian(const Laplacian&) = delete;
  Laplacian& operator=(const Laplacian&) = delete;
  ~Laplacian();

  double Entry(int row, int column) const;
  std::vector<double> Diagonal() const;

  // See lanczos.h. It factors G where that is cheap.
  Eigenvalue Least(std::span<const double> metric, double precision = 1e-8);

  // False where the graph has no small cuts, so that the factor would fill up.
  bool Factor();
  // After Factor: replaces each column b of a row-major block by a u with G u = b. The columns
  // must add up to zero.
  void Solve(std::span<double> block) const;

 private:
  struct Matrices;

  std::unique_ptr<Matrices> matrices_;
};

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_LAPLACIAN_H_
