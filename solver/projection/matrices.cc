#include "solver/projection/matrices.h"

#include <algorithm>
#include <cmath>

#include "Eigen/Cholesky"
#include "Eigen/Eigenvalues"

namespace evenkeel::math::projection {
namespace {

// Goes from `at` towards the least cost with the held coordinates fixed, as far as the box allows.
// Gives the coordinate that stopped it, or -1.
int Descend(const Eigen::MatrixXd& metric, const Eigen::VectorXd& slope, const Box& box,
            const std::vector<bool>& held, Eigen::VectorXd& at) {
  Eigen::MatrixXd system = metric;
  Eigen::VectorXd move = -slope;
  for (int k = 0; k < at.size(); ++k) {
    if (!held[k]) continue;
    system.row(k).setZero();
    system.col(k).setZero();
    system(k, k) = 1;
    move[k] = 0;
  }
  system.llt().solveInPlace(move);
  int blocker = -1;
  double share = 1;
  for (int k = 0; k < at.size(); ++k) {
    if (move[k] == 0) continue;
    const double room = ((move[k] > 0 ? box.upper[k] : box.lower[k]) - at[k]) / move[k];
    if (room >= share) continue;
    share = room;
    blocker = k;
  }
  for (int k = 0; k < at.size(); ++k) {
    at[k] = std::clamp(at[k] + share * move[k], box.lower[k], box.upper[k]);
  }
  if (blocker >= 0) at[blocker] = move[blocker] > 0 ? box.upper[blocker] : box.lower[blocker];
  return blocker;
}

}  // namespace

void FindAxes(std::span<const double> matrix, size_t size, std::vector<double>& weights,
              std::vector<double>& axes) {
  const auto rows = static_cast<Eigen::Index>(size);
  const Eigen::MatrixXd copy = Eigen::MatrixXd::Map(matrix.data(), rows, rows);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(copy);
  weights.assign(solver.eigenvalues().data(), solver.eigenvalues().data() + size);
  axes.assign(solver.eigenvectors().data(), solver.eigenvectors().data() + size * size);
}

// The primal active-set method.
void ProjectOntoBox(std::span<const double> weights, std::span<const double> axes, const Box& box,
                    std::span<double> u) {
  const auto size = static_cast<int>(u.size());
  const Eigen::VectorXd wanted = Eigen::VectorXd::Map(u.data(), size);
  Eigen::VectorXd at = wanted;
  std::vector<bool> held(size);
  for (int k = 0; k < size; ++k) {
    at[k] = std::clamp(at[k], box.lower[k], box.upper[k]);
    held[k] = at[k] != wanted[k];
  }
  if (std::ranges::count(held, true) == 0) return;
  Eigen::MatrixXd metric = Eigen::MatrixXd::Zero(size, size);
  for (int axis = 0; axis < size; ++axis) {
    const auto along = Eigen::VectorXd::Map(&axes[static_cast<size_t>(axis) * size], size);
    for (int k = 0; k < size; ++k) metric.col(k) += weights[axis] * along[k] * along;
  }
  // Each pass lowers the cost or holds one more coordinate. The limit is for cycles in rounding.
  for (int pass = 0; pass < 20 * size; ++pass) {
    const int blocker = Descend(metric, metric * (at - wanted), box, held, at);
    if (blocker >= 0) {
      held[blocker] = true;
      continue;
    }
    const Eigen::VectorXd slope = metric * (at - wanted);
    int freed = -1;
    double strongest = 1e-14 * slope.lpNorm<Eigen::Infinity>();
    for (int k = 0; k < size; ++k) {
      const bool may_move = slope[k] < 0 ? at[k] < box.upper[k] : at[k] > box.lower[k];
      if (!held[k] || !may_move || std::abs(slope[k]) <= strongest) continue;
      strongest = std::abs(slope[k]);
      freed = k;
    }
    if (freed < 0) break;
    held[freed] = false;
  }
  std::copy_n(at.data(), size, u.begin());
}

}  // namespace evenkeel::math::projection
