// The linear algebra of one Program's Newton step. The normal matrix of its equations is
// tridiagonal, so a step takes time in proportion to the periods.
//
// A step moves each variable by weight * (push + column . multipliers). Here `weight` is the
// inverse of the variable's curvature, barrier included, and `push` is its negative reduced cost.
// Band finds the multipliers that keep the equations, and how the program's supply then changes
// with the price. A *stage* is kLanes successive periods, which are worked on together.

#ifndef EVENKEEL_SOLVER_ALLOCATION_BAND_H_
#define EVENKEEL_SOLVER_ALLOCATION_BAND_H_

#include <cstddef>
#include <span>
#include <vector>

#include "solver/allocation/simd.h"

namespace evenkeel::math {

// A symmetric matrix is stored as its lower triangle, row by row. This is where a row starts.
inline size_t Triangle(size_t row) { return row * (row + 1) / 2; }

// One value for each of a Column's `own` and `link`, in each period of a stage.
struct Sides {
  Vec4 own;
  Vec4 link;

  Vec4 Dot(const Sides& other) const { return own * other.own + link * other.link; }
  void Add(const Vec4& factor, const Sides& other) {
    own += factor * other.own;
    link += factor * other.link;
  }
};

// The factored normal matrix of one program. Its lists, and the lists of Sides that it takes, have
// one entry for each stage.
class Band {
 public:
  // Sums over each period's variables.
  struct Weights {
    // The sums of weight * pool * column.
    Sides supplied;
    // The sums of weight * own^2 and of weight * link^2.
    Sides squared;
  };

  Band() = default;
  // The first stage starts at the period `first`.
  Band(size_t first, size_t stages, double retention)
      : rows_(stages), first_(first), retention_(retention) {}

  Weights& weights(size_t stage) { return rows_[stage].weights; }
  // Call once the weights are set.
  void Factor();

  // Adds what the equations take from the derivative of the supply by the price: the Schur
  // complement, less the diagonal that the variables would give if they were free.
  void AddResponse(size_t periods, std::span<double> triangle) const;

  // `pushed` holds the sums of weight * push * column, with the equation's residual taken off
  // `own`. Sets the multipliers that go with a change of `price`, which has one value a period, or
  // is empty for none.
  void Solve(std::span<const Sides> pushed, std::span<const double> price,
             std::span<Sides> multipliers) const;
  // Adds what keeping the equations changes of each period's supply, at an unchanged price.
  // Overwrites `scratch`.
  void AddSupply(std::span<const Sides> pushed, std::span<Sides> scratch,
                 std::span<double> supply) const;

 private:
  struct Rows {
    Weights weights;
    // The inverse of the pivot, or zero for an equation without variables.
    Vec4 inverse;
    // `passed` is retention * link / pivot, and `kept` is the retention less that.
    Vec4 passed;
    Vec4 kept;
  };

  std::vector<Rows> rows_;
  size_t first_ = 0;
  double retention_ = 1;
};

// Solves with a symmetric matrix that is positive definite but for rounding.
class Cholesky {
 public:
  // Factors the matrix whose lower triangle is given. A pivot below a tiny share of its entry of
  // `sizes` is mere rounding, and is raised.
  void Factor(std::span<const double> triangle, std::span<const double> sizes);
  std::vector<double> Solve(std::vector<double> right) const;

 private:
  std::vector<double> factor_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_BAND_H_
