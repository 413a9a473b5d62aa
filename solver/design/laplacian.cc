#include "solver/design/laplacian.h"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>
#include <optional>

namespace evenkeel::math::design {
namespace {

using SparseSquare = Eigen::SparseMatrix<double>;

// The factor has a dense block about as large as the graph's cuts, so this limits its size.
constexpr size_t kWidestCut = 1000;

// A cheap test: the graph is nearly a tree, or no level of a breadth-first search is wide.
bool HasSmallCuts(const SparseSquare& matrix) {
  const size_t nodes = matrix.rows();
  if ((matrix.nonZeros() - nodes) / 2 <= nodes + kWidestCut) return true;
  std::vector<bool> reached(nodes);
  reached[0] = true;
  for (std::vector<int> level = {0}; !level.empty();) {
    std::vector<int> next;
    for (const int node : level) {
      for (SparseSquare::InnerIterator entry(matrix, node); entry; ++entry) {
        if (!reached[entry.index()]) next.push_back(entry.index());
        reached[entry.index()] = true;
      }
    }
    if (next.size() > kWidestCut) return false;
    level.swap(next);
  }
  return true;
}

}  // namespace

double GroupSpread(std::span<const int> group, std::span<const double> spreads) {
  double sum = 0;
  for (const int node : group) sum += spreads[node];
  return sum;
}

struct Laplacian::Matrices {
  SparseSquare mean;
  std::optional<Eigen::SimplicialLDLT<SparseSquare>> factor;
};

Laplacian::Laplacian(const Groups& groups, std::span<const double> probability,
                     std::span<const double> spreads)
    : matrices_(std::make_unique<Matrices>()) {
  // `columns` has one column for each group, scaled so that the product of two of its entries is
  // the Conductance of those nodes times the group's probability.
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(groups.members.size());
  for (int group = 0; group < groups.size(); ++group) {
    const double scale = std::sqrt(probability[group] / GroupSpread(groups[group], spreads));
    for (const int node : groups[group]) entries.emplace_back(node, group, scale * spreads[node]);
  }
  SparseSquare columns(std::ssize(spreads), static_cast<int>(groups.size()));
  columns.setFromTriplets(entries.begin(), entries.end());
  SparseSquare& mean = matrices_->mean;
  mean = columns * SparseSquare(columns.transpose());
  // The diagonal is computed as the sum of the row's other entries, because the difference in (6)
  // would lose digits to cancellation.
  for (int node = 0; node < mean.rows(); ++node) {
    double degree = 0;
    for (SparseSquare::InnerIterator entry(mean, node); entry; ++entry) {
      if (entry.index() != node) degree += entry.value();
      entry.valueRef() *= -1;
    }
    mean.coeffRef(node, node) = degree;
  }
}

Laplacian::~Laplacian() = default;

double Laplacian::Entry(int row, int column) const { return matrices_->mean.coeff(row, column); }

std::vector<double> Laplacian::Diagonal() const {
  std::vector<double> diagonal(matrices_->mean.rows());
  for (int node = 0; node < diagonal.size(); ++node) diagonal[node] = Entry(node, node);
  return diagonal;
}

Eigenvalue Laplacian::Least(std::span<const double> metric, double precision) {
  if (Factor()) {
    const size_t entries = matrices_->factor->matrixL().nestedExpression().nonZeros();
    return LeastQuotient({[this](std::span<double> vector) { Solve(vector); }, true, 2 * entries},
                         metric, precision);
  }
  const SparseSquare& mean = matrices_->mean;
  Eigen::VectorXd product;
  const auto multiply = [&](std::span<double> vector) {
    Eigen::Map<Eigen::VectorXd> map(vector.data(), mean.rows());
    product.noalias() = mean.transpose() * map;
    map = product;
  };
  return LeastQuotient({multiply, false, static_cast<size_t>(mean.nonZeros())}, metric, precision);
}

bool Laplacian::Factor() {
  auto& factor = matrices_->factor;
  if (!factor) {
    if (!HasSmallCuts(matrices_->mean)) return false;
    // G is singular. Doubling one diagonal entry, which grounds that node, makes it invertible and
    // selects the solution that is zero at that node.
    const std::vector<double> diagonal = Diagonal();
    const auto ground = std::ranges::max_element(diagonal) - diagonal.begin();
    SparseSquare grounded = matrices_->mean;
    grounded.coeffRef(ground, ground) *= 2;
    factor.emplace(grounded);
  }
  return factor->info() == Eigen::Success && factor->vectorD().minCoeff() > 0;
}

void Laplacian::Solve(std::span<double> block) const {
  const Eigen::Index nodes = matrices_->mean.rows();
  const Eigen::Index columns = std::ssize(block) / nodes;
  Eigen::VectorXd given;
  Eigen::VectorXd found;
  for (Eigen::Index column = 0; column < columns; ++column) {
    Eigen::Map<Eigen::VectorXd, 0, Eigen::InnerStride<>> map(&block[column], nodes,
                                                             Eigen::InnerStride<>(columns));
    given = map;
    found = matrices_->factor->solve(given);
    map = found;
  }
}

}  // namespace evenkeel::math::design
