// Parallel random coordinate descent for partially separable problems, after Necoara and Clipici,
// sections 2 and 3. It minimises
//   sum_j f_j(z_j) + sum_i Psi_i(x_i),
// where the f_j are the smooth terms, each x_i is a block of variables with the penalty Psi_i, and
// z is the sum of each variable times its column. Term j is said to read the blocks that have an
// entry in row j.
//
// In a fit the terms are the rows of the data, and the blocks are features or groups of them. In
// the dual of a network the terms are flows, and the blocks are the links' prices, each with a
// Penalty whose `linear` is the link's capacity and whose `lower` is 0.

#ifndef EVENKEEL_SOLVER_FIT_ENGINE_H_
#define EVENKEEL_SOLVER_FIT_ENGINE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "solver/fit/penalty.h"
#include "solver/fit/sparse.h"
#include "solver/random.h"

namespace evenkeel::math {

class ThreadPool;

struct BlockProblem {
  // Appends a block with one variable for each column. The data behind the columns must stay valid
  // for as long as the problem is used.
  void AddBlock(std::span<const SparseColumn> variables, const Penalty& penalty);

  int block_count() const { return static_cast<int>(penalties.size()); }

  // For each term, the largest second derivative of f_j.
  std::vector<double> curvatures;
  // Sets slopes[k] to the derivative of f_j at z[j], for each j = terms[k]. It is called from
  // several threads at once.
  std::function<void(std::span<const int32_t> terms, const double* z, double* slopes)> slopes;

  // One column for each variable. Block i has the variables starts[i] <= v < starts[i + 1].
  std::vector<SparseColumn> columns;
  std::vector<int> starts = {0};
  std::vector<Penalty> penalties;
};

// A step moves block i to the proximal point of Psi_i / w_i at x_i - gradient_i / w_i. The methods
// differ only in the step weights w_i.
enum class BlockMethod {
  // P-RCD of Necoara and Clipici: w_i is the sum of L_j = curvature_j * |row j|^2 over the terms
  // that read block i.
  kPrcd,
  // PCDM of Richtarik and Takac: w_i is min(omega, tau) times block i's own Lipschitz constant,
  // where tau is the number of blocks in a step.
  kPcdm,
};

// The two measures of how separable a problem is.
struct Degrees {
  // Omega: the most blocks that one term reads.
  int of_terms = 0;
  // Omega bar: the most terms that read one block.
  int of_blocks = 0;
};

// What the step weights need to know of each term: the squared norm of its row, and how many blocks
// it reads. Where the blocks are spread over agents, the agents' sums add up to those of the whole.
struct TermSums {
  static TermSums Of(const BlockProblem& problem);

  std::vector<double> squared_norms;
  std::vector<int> blocks_read;
};

Degrees DegreesOf(const BlockProblem& problem);

// Returns the step weight w_i of each block.
std::vector<double> StepWeights(const BlockProblem& problem, const TermSums& sums,
                                BlockMethod method, int tau);

// Moves `x`, the variables of one block, by one proximal step, with the gradient taken at `z`.
// `weights` has a step weight for each variable, and `gradient` is scratch space of the same size.
void StepBlock(const BlockProblem& problem, int block, const double* z,
               std::span<const double> weights, std::span<double> gradient, std::span<double> x);

// Draws tau blocks at a time, uniformly and without repeats. A tau above the number of blocks means
// all of them.
class BlockDraws {
 public:
  BlockDraws(int block_count, int tau, uint64_t seed);

  int tau() const { return tau_; }
  // Returns the next draw, which is valid until the next call.
  std::span<const int> Next();

 private:
  int tau_;
  Random random_;
  // A permutation of the blocks, with the last draw at its front.
  std::vector<int> order_;
};

// Runs either method in one process.
class BlockDescent {
 public:
  // Each variable starts at its penalty's Start(). `problem` must outlive the object. The iterates
  // do not depend on `threads`. A `tau` above the number of blocks means all of them.
  BlockDescent(const BlockProblem& problem, BlockMethod method, int tau, uint64_t seed,
               int threads = 1);
  ~BlockDescent();

  // Draws tau blocks uniformly without repeats, and moves them all from the same x.
  void Step();
  // Sets x and computes z afresh, which also removes the rounding errors that steps leave in z.
  void MoveTo(std::vector<double> x);

  // One number for each variable.
  const std::vector<double>& x() const { return x_; }
  // One number for each term.
  const std::vector<double>& z() const { return z_; }
  const std::vector<double>& weights() const { return weights_; }
  // The number of steps in which each block is drawn once on average.
  int steps_per_pass() const { return tau_ == 0 ? 1 : (problem_.block_count() + tau_ - 1) / tau_; }

 private:
  // Computes the block's step into `next_`, without changing x or z.
  void Propose(int block);

  const BlockProblem& problem_;
  BlockDraws draws_;
  int tau_;
  std::unique_ptr<ThreadPool> thread_pool_;
  std::vector<double> weights_;
  std::vector<double> x_;
  std::vector<double> z_;
  // For each variable: its block's step weight, its slope, and where the step takes it.
  std::vector<double> variable_weights_;
  std::vector<double> gradient_;
  std::vector<double> next_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_ENGINE_H_
