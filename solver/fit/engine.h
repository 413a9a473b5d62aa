// Parallel coordinate descent over the bipartite graph of terms and blocks, after Necoara and
// Clipici. It minimises sum_j f_j(z_j) + sum_i Psi_i(x_i), where z is the sum of each variable
// times its column. So term j reads the blocks that have an entry in row j.
//
// In a fit the terms are rows and the blocks are features. In the dual of a network the terms are
// flows, and the blocks are the links' prices, each with its capacity as `linear` and 0 as `lower`.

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
  // The views must stay valid for as long as the problem is used.
  void AddBlock(std::span<const SparseColumn> variables, const Penalty& penalty);

  int block_count() const { return static_cast<int>(penalties.size()); }

  // For each term, the largest second derivative of f_j.
  std::vector<double> curvatures;
  // Sets slopes[k] to the derivative of f_j at z[j], for each j = terms[k]. It is called from
  // several threads at once.
  std::function<void(std::span<const int32_t> terms, const double* z, double* slopes)> slopes;

  // One for each variable. Block i has the variables starts[i] <= v < starts[i + 1].
  std::vector<SparseColumn> columns;
  std::vector<int> starts = {0};
  std::vector<Penalty> penalties;
};

enum class BlockMethod {
  // Necoara and Clipici: w_i is the sum of L_j = curvature_j * |row j|^2 over the terms that read
  // block i.
  kPrcd,
  // Richtarik and Takac: w_i is min(omega, tau) times block i's own Lipschitz constant.
  kPcdm,
};

struct Degrees {
  // Omega: the most blocks that one term reads.
  int of_terms = 0;
  // Omega bar: the most terms that read one block.
  int of_blocks = 0;
};

// What the step weights need to know of each term. Where agents hold the blocks, add theirs up.
struct TermSums {
  static TermSums Of(const BlockProblem& problem);

  std::vector<double> squared_norms;
  std::vector<int> blocks_read;
};

Degrees DegreesOf(const BlockProblem& problem);

// The w_i, one for each block.
std::vector<double> StepWeights(const BlockProblem& problem, const TermSums& sums,
                                BlockMethod method, int tau);

// Moves a block's variables `x` by one proximal step at `z`, with a weight for each. `gradient` is
// room for their slopes.
void StepBlock(const BlockProblem& problem, int block, const double* z,
               std::span<const double> weights, std::span<double> gradient, std::span<double> x);

// Draws tau blocks at a time, uniformly without repeats. A larger tau means all of them.
class BlockDraws {
 public:
  BlockDraws(int block_count, int tau, uint64_t seed);

  int tau() const { return tau_; }
  // Valid until the next call.
  std::span<const int> Next();

 private:
  int tau_;
  Random random_;
  // The blocks, with the last drawn in front.
  std::vector<int> order_;
};

class BlockDescent {
 public:
  // Starts at each penalty's Start(). `problem` must outlive it. The iterates do not depend on
  // `threads`. A `tau` above the number of blocks means all of them.
  BlockDescent(const BlockProblem& problem, BlockMethod method, int tau, uint64_t seed,
               int threads = 1);
  ~BlockDescent();

  // Draws tau blocks uniformly without repeats, and moves them all from the same x.
  void Step();
  // Also rids z of the rounding that steps leave in it.
  void MoveTo(std::vector<double> x);

  // One number a variable.
  const std::vector<double>& x() const { return x_; }
  // One number a term.
  const std::vector<double>& z() const { return z_; }
  const std::vector<double>& weights() const { return weights_; }
  // The steps in which each block is drawn once, on average.
  int steps_per_pass() const { return tau_ == 0 ? 1 : (problem_.block_count() + tau_ - 1) / tau_; }

 private:
  void Propose(int block);

  const BlockProblem& problem_;
  BlockDraws draws_;
  int tau_;
  std::unique_ptr<ThreadPool> thread_pool_;
  std::vector<double> weights_;
  std::vector<double> x_;
  std::vector<double> z_;
  // By variable: its block's weight, its slope, and where the step takes it.
  std::vector<double> variable_weights_;
  std::vector<double> gradient_;
  std::vector<double> next_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_FIT_ENGINE_H_
