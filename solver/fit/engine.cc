#include "solver/fit/engine.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "solver/fit/thread_pool.h"

namespace evenkeel::math {
namespace {

// Calls visit(term) once for each term that reads the block. `marks` records the last block for
// which each term was visited. It must start as all -1, and can be reused for other blocks.
template <typename Visit>
void ForEachReader(const BlockProblem& problem, int block, std::vector<int>& marks,
                   const Visit& visit) {
  for (int v = problem.starts[block]; v < problem.starts[block + 1]; ++v) {
    const SparseColumn& column = problem.columns[v];
    for (const int32_t term : std::span(column.rows, column.size)) {
      if (std::exchange(marks[term], block) != block) visit(term);
    }
  }
}

// Returns an upper bound on the block's Lipschitz constant, the largest eigenvalue of A'CA for its
// columns A and the terms' curvatures C. The bound is the lesser of the trace and the largest
// absolute row sum, and is exact for one variable. `scratch` has a zero for each term, and is left
// that way.
double OwnConstant(const BlockProblem& problem, int block, std::vector<double>& scratch) {
  const std::span columns(problem.columns.begin() + problem.starts[block],
                          problem.columns.begin() + problem.starts[block + 1]);
  double trace = 0;
  for (const auto& [rows, values, size] : columns) {
    for (size_t k = 0; k < size; ++k) {
      scratch[rows[k]] += problem.curvatures[rows[k]] * std::abs(values[k]);
      trace += problem.curvatures[rows[k]] * values[k] * values[k];
    }
  }
  double largest = 0;
  for (const auto& [rows, values, size] : columns) {
    double sum = 0;
    for (size_t k = 0; k < size; ++k) sum += std::abs(values[k]) * scratch[rows[k]];
    largest = std::max(largest, sum);
  }
  for (const auto& [rows, values, size] : columns) {
    for (size_t k = 0; k < size; ++k) scratch[rows[k]] = 0;
  }
  return std::min(trace, largest);
}

int MostOf(const std::vector<int>& counts) { return counts.empty() ? 0 : std::ranges::max(counts); }

}  // namespace

void BlockProblem::AddBlock(std::span<const SparseColumn> variables, const Penalty& penalty) {
  columns.insert(columns.end(), variables.begin(), variables.end());
  starts.push_back(static_cast<int>(columns.size()));
  penalties.push_back(penalty);
}

TermSums TermSums::Of(const BlockProblem& problem) {
  const size_t terms = problem.curvatures.size();
  TermSums sums = {std::vector<double>(terms), std::vector<int>(terms)};
  for (const auto& [rows, values, size] : problem.columns) {
    for (size_t k = 0; k < size; ++k) sums.squared_norms[rows[k]] += values[k] * values[k];
  }
  std::vector<int> marks(terms, -1);
  for (int block = 0; block < problem.block_count(); ++block) {
    ForEachReader(problem, block, marks, [&](int term) { ++sums.blocks_read[term]; });
  }
  return sums;
}

Degrees DegreesOf(const BlockProblem& problem) {
  std::vector<int> readers(problem.block_count());
  std::vector<int> marks(problem.curvatures.size(), -1);
  for (int block = 0; block < problem.block_count(); ++block) {
    ForEachReader(problem, block, marks, [&](int) { ++readers[block]; });
  }
  return {MostOf(TermSums::Of(problem).blocks_read), MostOf(readers)};
}

std::vector<double> StepWeights(const BlockProblem& problem, const TermSums& sums,
                                BlockMethod method, int tau) {
  std::vector<double> weights(problem.block_count());
  std::vector<int> marks(problem.curvatures.size(), -1);
  std::vector<double> scratch(problem.curvatures.size());
  const int overlap = std::min(MostOf(sums.blocks_read), tau);
  for (int block = 0; block < problem.block_count(); ++block) {
    if (method == BlockMethod::kPcdm) {
      weights[block] = overlap * OwnConstant(problem, block, scratch);
      continue;
    }
    ForEachReader(problem, block, marks, [&](int term) {
      weights[block] += problem.curvatures[term] * sums.squared_norms[term];
    });
  }
  return weights;
}

void StepBlock(const BlockProblem& problem, int block, const double* z,
               std::span<const double> weights, std::span<double> gradient, std::span<double> x) {
  std::array<double, 256> slopes;
  for (size_t v = 0; v < x.size(); ++v) {
    const auto& [rows, values, size] = problem.columns[problem.starts[block] + v];
    double sum = 0;
    for (size_t k = 0; k < size; k += slopes.size()) {
      const size_t run = std::min(slopes.size(), size - k);
      problem.slopes({rows + k, run}, z, slopes.data());
      sum += std::transform_reduce(values + k, values + k + run, slopes.begin(), 0.0);
    }
    gradient[v] = sum;
  }
  problem.penalties[block].Step(x, gradient, weights);
}

BlockDraws::BlockDraws(int block_count, int tau, uint64_t seed)
    : tau_(std::min(tau, block_count)), random_(seed), order_(block_count) {
  std::iota(order_.begin(), order_.end(), 0);
}

std::span<const int> BlockDraws::Next() {
  for (int k = 0; k < tau_; ++k) std::swap(order_[k], order_[k + random_.Below(order_.size() - k)]);
  return std::span(order_).first(tau_);
}

BlockDescent::BlockDescent(const BlockProblem& problem, BlockMethod method, int tau, uint64_t seed,
                           int threads)
    : problem_(problem),
      draws_(problem.block_count(), tau, seed),
      tau_(draws_.tau()),
      weights_(StepWeights(problem, TermSums::Of(problem), method, tau_)),
      gradient_(problem.columns.size()),
      next_(problem.columns.size()) {
  std::vector<double> start;
  for (int block = 0; block < problem.block_count(); ++block) {
    start.resize(problem.starts[block + 1], problem.penalties[block].Start());
    variable_weights_.resize(start.size(), weights_[block]);
  }
  MoveTo(std::move(start));
  size_t entries = 0;
  for (const SparseColumn& column : problem.columns) entries += column.size;
  thread_pool_ = std::make_unique<ThreadPool>(
      ThreadPool::SizeFor(entries / steps_per_pass(), std::min(threads, tau_)));
}

BlockDescent::~BlockDescent() = default;

void BlockDescent::MoveTo(std::vector<double> x) {
  x_ = std::move(x);
  z_.assign(problem_.curvatures.size(), 0);
  for (size_t v = 0; v < x_.size(); ++v) {
    if (x_[v] != 0) problem_.columns[v].AddTo(x_[v], z_.data());
  }
}

void BlockDescent::Propose(int block) {
  const int first = problem_.starts[block];
  const int count = problem_.starts[block + 1] - first;
  std::copy_n(x_.begin() + first, count, next_.begin() + first);
  StepBlock(problem_, block, z_.data(), std::span(variable_weights_).subspan(first, count),
            std::span(gradient_).subspan(first, count), std::span(next_).subspan(first, count));
}

void BlockDescent::Step() {
  const std::span drawn = draws_.Next();
  thread_pool_->Run([&](int part) {
    for (size_t k = part; k < drawn.size(); k += thread_pool_->size()) Propose(drawn[k]);
  });
  // Each thread takes a range of the terms, so that no two write to the same one.
  thread_pool_->Run([&](int part) {
    const auto [first, end] = thread_pool_->Share(z_.size(), part);
    for (const int block : drawn) {
      for (int v = problem_.starts[block]; v < problem_.starts[block + 1]; ++v) {
        if (next_[v] == x_[v]) continue;
        problem_.columns[v].Between(first, end).AddTo(next_[v] - x_[v], z_.data());
      }
    }
  });
  for (const int block : drawn) {
    for (int v = problem_.starts[block]; v < problem_.starts[block + 1]; ++v) x_[v] = next_[v];
  }
}

}  // namespace evenkeel::math
