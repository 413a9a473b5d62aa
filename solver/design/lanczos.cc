#include "solver/design/lanczos.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "solver/random.h"

namespace evenkeel::math::design {
namespace {

constexpr size_t kLanczosWork = 10'000'000'000;

// The symmetric tridiagonal matrix that the Lanczos method builds, one row at a time.
class Tridiagonal {
 public:
  // `beside` is the off-diagonal entry between the new row and the previous one.
  void Append(double diagonal, double beside) {
    rows_.push_back({diagonal, beside * beside});
    norm_ = std::max(norm_, std::abs(diagonal) + 2 * beside);
  }

  double norm() const { return norm_; }

  double LeastEigenvalue() const {
    double low = -2 * norm_;
    double high = 2 * norm_;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (AllAbove(middle) ? low : high) = middle;
    }
    return high;
  }

 private:
  struct Row {
    double diagonal;
    double beside_squared;
  };

  // Whether all eigenvalues are above `shift`. By Sturm's test, that is so if all pivots of the
  // shifted matrix are positive.
  bool AllAbove(double shift) const {
    double pivot = 1;
    for (const Row& row : rows_) {
      pivot = row.diagonal - shift - row.beside_squared / pivot;
      if (pivot <= 0) return false;
    }
    return true;
  }

  std::vector<Row> rows_;
  double norm_ = 0;
};

}  // namespace

Eigenvalue LeastQuotient(const Operator& matrix, std::span<const double> metric, double precision) {
  // Substituting v = sqrt(M) u gives an ordinary Rayleigh quotient, over the v that are orthogonal
  // to `excluded`.
  const Eigen::Index size = std::ssize(metric);
  const Eigen::VectorXd root = Eigen::Map<const Eigen::VectorXd>(metric.data(), size).cwiseSqrt();
  const Eigen::VectorXd shrink = root.cwiseInverse();
  const Eigen::VectorXd excluded = shrink.normalized();
  const auto multiply = [&](const Eigen::VectorXd& v, Eigen::VectorXd& product) {
    const Eigen::VectorXd& scale = matrix.inverse ? root : shrink;
    product = v.cwiseProduct(scale);
    if (matrix.inverse) product.array() -= product.mean();
    matrix.apply({product.data(), metric.size()});
    // The inverse's largest eigenvalue is wanted, and negating the product makes it the smallest.
    if (matrix.inverse) product.array() = product.mean() - product.array();
    product.array() *= scale.array();
  };

  Random random(1);
  Eigen::VectorXd next(size);
  for (double& entry : next) entry = random.Uniform(-1, 1);
  next -= excluded.dot(next) * excluded;
  Eigen::VectorXd current = next.normalized();
  Eigen::VectorXd previous = Eigen::VectorXd::Zero(size);
  Tridiagonal projected;
  double beside = 0;
  double earlier = 0;
  const size_t most_steps =
      std::clamp<size_t>(kLanczosWork / (matrix.work + 10 * metric.size()), 64, 32768);
  for (size_t steps = 1, next_look = 8;; ++steps) {
    multiply(current, next);
    const double diagonal = current.dot(next);
    if (!std::isfinite(diagonal)) return {0, false};
    projected.Append(diagonal, beside);
    next -= diagonal * current + beside * previous;
    next -= excluded.dot(next) * excluded;
    beside = next.norm();
    const bool exhausted = beside <= 1e-14 * projected.norm();
    if (exhausted || steps == next_look) {
      const double least = projected.LeastEigenvalue();
      const bool converged = exhausted || std::abs(least - earlier) <= precision * std::abs(least);
      if (converged || 2 * steps > most_steps) {
        return {std::max(matrix.inverse ? -1 / least : least, 0.0), converged};
      }
      earlier = least;
      next_look *= 2;
    }
    previous.swap(current);
    current = next / beside;
  }
}

}  // namespace evenkeel::math::design
