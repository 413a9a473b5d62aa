// The Hessian H of a Newton step, over the variables of a working set: X'DX / rows, where D holds
// the rows' curvatures. With an intercept the columns are centred, which takes it out of the step.

#ifndef EVENKEEL_SOLVER_FIT_HESSIAN_H_
#define EVENKEEL_SOLVER_FIT_HESSIAN_H_

#include <memory>
#include <span>
#include <vector>

#include "solver/fit/sparse.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::math {

// It follows a displacement d, which starts at zero. Variables are the columns' numbers.
class Hessian {
 public:
  virtual ~Hessian() = default;

  // Sets d to zero. `weights` is D, or empty for ones, and must stay as it is until the next reset.
  virtual void Reset(std::span<const double> weights) = 0;
  // slopes[k] = (H d)[variables[k]].
  virtual void Slopes(std::span<const int> variables, double* slopes) = 0;
  // Adds to d, for one variable.
  virtual void Move(int variable, double step) = 0;
  // Adds to d, and returns the rise of d'Hd / 2.
  virtual double Move(std::span<const int> variables, const double* steps) = 0;
  // product = H * vector, on those variables alone.
  virtual void Multiply(std::span<const int> variables, const double* vector, double* product) = 0;
  // shift = X d, which has one number a row.
  virtual void Shift(std::span<const double> d, std::span<double> shift) = 0;

  const std::vector<double>& diagonal() const { return diagonal_; }
  // How many entries of X to take together, so that all threads have work. 0 for one thread.
  size_t batch_entries() const { return batch_entries_; }
  // Since the last reset, in units of the time that one entry of a column takes.
  double work() const { return work_; }

 protected:
  // What centring leaves of a constant column is rounding. This share of its squares outweighs
  // that.
  static constexpr double kRidge = 1e-12;

  std::vector<double> diagonal_;
  size_t batch_entries_ = 0;
  double work_ = 0;
};

// In both, each thread has a range of the rows. The arguments must outlive the result.

// Works on the columns themselves, so each operation costs their entries.
std::unique_ptr<Hessian> MakeColumnHessian(std::span<const SparseColumn> columns, int rows,
                                           bool centred, ThreadPool& thread_pool);

// Forms H, after which no operation depends on the number of rows. A reset renews only the rows
// whose curvature has changed by much. It takes at most kMostGramColumns.
std::unique_ptr<Hessian> MakeGramHessian(std::span<const SparseColumn> columns, int rows,
                                         bool centred, ThreadPool& thread_pool);
inline constexpr size_t kMostGramColumns = 2048;

// An estimate of the work to form H.
double GramWork(std::span<const SparseColumn> columns, int rows);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_HESSIAN_H_
