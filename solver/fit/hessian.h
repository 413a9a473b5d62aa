// The Hessian H = X'DX / rows of a Newton step in a fit. X has the columns of the working set,
// which is the variables that the step may move, and the diagonal matrix D holds the curvature of
// each row's loss. In a fit with an intercept the columns are centred implicitly, which eliminates
// the intercept from the step.

#ifndef EVENKEEL_SOLVER_FIT_HESSIAN_H_
#define EVENKEEL_SOLVER_FIT_HESSIAN_H_

#include <memory>
#include <span>
#include <vector>

#include "solver/fit/sparse.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math {

// H together with a displacement d, which starts at zero. Keeping products with d up to date as d
// moves is what makes coordinate descent cheap. A variable is the index of its column.
class Hessian {
 public:
  virtual ~Hessian() = default;

  // Sets d to zero and D to `weights`, or to ones if that is empty. `weights` must stay unchanged
  // until the next reset.
  virtual void Reset(std::span<const double> weights) = 0;
  // Sets slopes[k] = (H d)[variables[k]].
  virtual void Slopes(std::span<const int> variables, double* slopes) = 0;
  // Adds `step` to one variable of d.
  virtual void Move(int variable, double step) = 0;
  // Adds steps[k] to each variables[k] of d, and returns the rise of d'Hd / 2.
  virtual double Move(std::span<const int> variables, const double* steps) = 0;
  // Sets product = H * vector, for the submatrix of H on these variables. It leaves d unchanged.
  virtual void Multiply(std::span<const int> variables, const double* vector, double* product) = 0;
  // Sets shift = X d, the change of each row's prediction. `d` must be the present displacement.
  virtual void Shift(std::span<const double> d, std::span<double> shift) = 0;

  const std::vector<double>& diagonal() const { return diagonal_; }
  // How many entries of X a batch of steps should cover for all threads to have work. It is 0 if
  // there is only one thread.
  size_t batch_entries() const { return batch_entries_; }
  // The work since the last reset, in units of the time that one entry of a column takes.
  double work() const { return work_; }

 protected:
  // Centring a constant column leaves only rounding error. So the diagonal is kept at or above this
  // share of the column's uncentred squares, which outweighs that error.
  static constexpr double kRidge = 1e-12;

  std::vector<double> diagonal_;
  size_t batch_entries_ = 0;
  double work_ = 0;
};

// In both implementations each thread works on its own range of the rows. The data behind
// `columns`, and `thread_pool`, must outlive the result.

// Returns a Hessian that works on the columns directly. It costs nothing to set up, but each
// operation costs the entries of the columns involved.
std::unique_ptr<Hessian> MakeColumnHessian(std::span<const SparseColumn> columns, int rows,
                                           bool centred, ThreadPool& thread_pool);

// Returns a Hessian that forms H, after which the cost of a step does not depend on the number of
// rows. A reset updates only the rows whose curvature has changed much, so H is approximate. There
// may be at most kMostGramColumns columns.
std::unique_ptr<Hessian> MakeGramHessian(std::span<const SparseColumn> columns, int rows,
                                         bool centred, ThreadPool& thread_pool);
inline constexpr size_t kMostGramColumns = 2048;

// Estimates the work of forming H, in the units of Hessian::work.
double GramWork(std::span<const SparseColumn> columns, int rows);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_HESSIAN_H_
