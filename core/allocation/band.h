// The linear algebra of one Program: its equations' normal matrix, which is tridiagonal.
//
// A step moves each variable by weight * (push + column . multipliers). The band finds the
// multipliers that keep the equations, and what the program then supplies at a change of price.

#ifndef EVENKEEL_CORE_ALLOCATION_BAND_H_
#define EVENKEEL_CORE_ALLOCATION_BAND_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/allocation/program.h"

namespace evenkeel {

// A symmetric matrix is stored as its lower triangle, row by row. This is where a row starts.
inline size_t Triangle(size_t row) { return row * (row + 1) / 2; }

class Band {
 public:
  // Sums over one period's variables.
  struct Weights {
    // Of weight * pool * column.
    Column supplied;
    // Of weight * own^2 and weight * link^2.
    double own = 0;
    double link = 0;
  };

  explicit Band(const Program& program)
      : rows_(program.base.size()), retention_(program.retention), coupled_(program.coupled) {}

  Weights& weights(size_t period) { return rows_[period].weights; }
  // Call once the weights are set.
  void Factor();

  // Adds the derivative of the supply by the price: the Schur complement.
  void AddResponse(std::span<double> triangle) const;

  // `pushed` holds each period's sum of weight * push * column, with the equation's residual taken
  // off `own`. Sets the multipliers that go with a change of `price`, which may be empty for none.
  void Solve(std::span<const Column> pushed, std::span<const double> price,
             std::span<Column> multipliers) const;
  // Adds the change of supply at an unchanged price. Overwrites `scratch`.
  void AddSupply(std::span<const Column> pushed, std::span<Column> scratch,
                 std::span<double> supply) const;

 private:
  struct Row {
    Weights weights;
    // Of the pivot, or zero for an equation without variables.
    double inverse = 0;
    // retention * link / pivot, and retention less that.
    double passed = 0;
    double kept = 0;
  };

  std::vector<Row> rows_;
  double retention_;
  bool coupled_;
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

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_ALLOCATION_BAND_H_
