// The linear algebra of one Program: its equations' normal matrix, which is tridiagonal.
//
// A step moves each variable by weight * (push + column . multipliers). The band finds the
// multipliers that keep the equations, and what the program then supplies at a change of price.

#ifndef EVENKEEL_SOLVER_ALLOCATION_BAND_H_
#define EVENKEEL_SOLVER_ALLOCATION_BAND_H_

#include <cstddef>
#include <span>
#include <vector>

#include "solver/allocation/pack.h"

namespace evenkeel::math {

// A symmetric matrix is stored as its lower triangle, row by row. This is where a row starts.
inline size_t Triangle(size_t row) { return row * (row + 1) / 2; }

// The `own` and `link` of a Column, for one stage: kPacked successive periods.
struct Sides {
  Pack own;
  Pack link;

  Pack Dot(const Sides& other) const { return own * other.own + link * other.link; }
  void Add(const Pack& factor, const Sides& other) {
    own += factor * other.own;
    link += factor * other.link;
  }
};

// Its lists have one entry a stage.
class Band {
 public:
  // Sums over each period's variables.
  struct Weights {
    // Of weight * pool * column.
    Sides supplied;
    // Of weight * own^2 and weight * link^2.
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
    // Of the pivot, or zero for an equation without variables.
    Pack inverse;
    // retention * link / pivot, and retention less that.
    Pack passed;
    Pack kept;
  };

  std::vector<Rows> rows_;
  size_t first_ = 0;
  double retention_ = 1;
};

// Solves with a symmetric matrix that is positive definite but for rounding.
class Cholesky {
 public:
  // A pivot counts as rounding, and is raised, below a tiny share of its entry of `sizes`.
  void Factor(std::span<const double> triangle, std::span<const double> sizes);
  std::vector<double> Solve(std::vector<double> right) const;

 private:
  std::vector<double> factor_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_BAND_H_
