// The Hessian that works on the columns of X directly, and never forms H. See hessian.h.

#include <algorithm>
#include <numeric>

#include "solver/fit/hessian.h"

namespace evenkeel::math {
namespace {

// It keeps the vector s = DXd, with one number for each row. Then Hd = (X's - means * sum(s)) /
// rows, where `means` are the columns' means weighted by D.
class ColumnHessian final : public Hessian {
 public:
  ColumnHessian(std::span<const SparseColumn> columns, int rows, bool centred,
                ThreadPool& thread_pool)
      : columns_(columns),
        share_(1.0 / rows),
        centred_(centred),
        thread_pool_(thread_pool),
        shards_(thread_pool.size()),
        means_(columns.size()),
        s_(rows) {
    diagonal_.resize(columns.size());
    // The columns of a batch should seldom share a row, or their simultaneous steps overshoot.
    if (thread_pool.size() > 1) batch_entries_ = std::min(rows / 4, 16384 * thread_pool.size());
    for (Shard& shard : shards_) {
      shard.columns.resize(columns.size());
      shard.sums.resize(2 * columns.size());
    }
    thread_pool.Run([&](int part) {
      const auto [first, end] = thread_pool.Share(rows, part);
      for (size_t v = 0; v < columns.size(); ++v) {
        shards_[part].columns[v] = columns[v].Between(first, end);
      }
    });
  }

  void Reset(std::span<const double> weights) override {
    weights_ = weights.empty() ? nullptr : weights.data();
    total_ =
        centred_ && weights_ != nullptr ? std::reduce(weights.begin(), weights.end()) : s_.size();
    sum_ = 0;
    work_ = 0;
    thread_pool_.Run([&](int part) {
      std::ranges::fill(thread_pool_.Share(std::span(s_), part), 0);
      Shard& shard = shards_[part];
      for (size_t v = 0; v < columns_.size(); ++v) Moments(shard.columns[v], &shard.sums[2 * v]);
    });
    for (size_t v = 0; v < columns_.size(); ++v) {
      const double squares = Gathered(2 * v + 1);
      means_[v] = centred_ ? Gathered(2 * v) / total_ : 0;
      diagonal_[v] = std::max(squares - means_[v] * means_[v] * total_, kRidge * squares) * share_;
    }
  }

  void Slopes(std::span<const int> variables, double* slopes) override {
    if (variables.size() == 1 && shards_.size() == 1) {
      const SparseColumn& column = columns_[variables[0]];
      work_ += column.size;
      *slopes = (column.Dot(s_.data()) - means_[variables[0]] * sum_) * share_;
      return;
    }
    thread_pool_.Run([&](int part) { Dots(shards_[part], variables, s_.data()); });
    Finish(variables, sum_, slopes);
  }

  void Move(int variable, double step) override {
    thread_pool_.Run([&](int part) {
      const SparseColumn& column = shards_[part].columns[variable];
      if (weights_ == nullptr) return column.AddTo(step, s_.data());
      const auto [rows, values, size] = column;
      double* const s = s_.data();
      const double* const weights = weights_;
#pragma GCC unroll 4
      for (size_t k = 0; k < size; ++k) s[rows[k]] += step * values[k] * weights[rows[k]];
    });
    sum_ += step * means_[variable] * total_;
    work_ += columns_[variable].size;
  }

  double Move(std::span<const int> variables, const double* steps) override {
    const double rise = thread_pool_.Sum([&](int part) {
      double sum = 0;
      for (size_t k = 0; k < variables.size(); ++k) {
        if (steps[k] == 0) continue;
        const SparseColumn& column = shards_[part].columns[variables[k]];
        sum += weights_ == nullptr ? Add<false>(column, steps[k]) : Add<true>(column, steps[k]);
      }
      return sum;
    });
    double mean = 0;
    for (size_t k = 0; k < variables.size(); ++k) {
      mean += steps[k] * means_[variables[k]];
      if (steps[k] != 0) work_ += columns_[variables[k]].size;
    }
    const double before = std::exchange(sum_, sum_ + mean * total_);
    return (rise - mean * (before + sum_)) * share_ / 2;
  }

  void Multiply(std::span<const int> variables, const double* vector, double* product) override {
    scratch_.resize(s_.size());
    thread_pool_.Run([&](int part) {
      const auto [first, end] = thread_pool_.Share(s_.size(), part);
      std::fill(scratch_.begin() + first, scratch_.begin() + end, 0);
      for (size_t k = 0; k < variables.size(); ++k) {
        shards_[part].columns[variables[k]].AddTo(vector[k], scratch_.data());
      }
      if (weights_ != nullptr) {
        for (int row = first; row < end; ++row) scratch_[row] *= weights_[row];
      }
      Dots(shards_[part], variables, scratch_.data());
    });
    double mean = 0;
    for (size_t k = 0; k < variables.size(); ++k) {
      mean += vector[k] * means_[variables[k]];
      work_ += columns_[variables[k]].size;
    }
    Finish(variables, mean * total_, product);
  }

  void Shift(std::span<const double> /*d*/, std::span<double> shift) override {
    thread_pool_.Run([&](int part) {
      const auto [first, end] = thread_pool_.Share(s_.size(), part);
      for (int row = first; row < end; ++row) {
        shift[row] = weights_ == nullptr ? s_[row] : s_[row] / weights_[row];
      }
    });
  }

 private:
  // One thread's range of the rows.
  struct Shard {
    std::vector<SparseColumn> columns;
    // This thread's part of the sums that are being computed.
    std::vector<double> sums;
  };

  // Adds up entry k of all threads' sums.
  double Gathered(size_t k) const {
    double sum = 0;
    for (const Shard& shard : shards_) sum += shard.sums[k];
    return sum;
  }

  // Sets sums[0] and sums[1] to the weighted sums of the column's values and of their squares.
  void Moments(const SparseColumn& column, double* sums) const {
    const auto [rows, values, size] = column;
    if (weights_ == nullptr) {
      sums[0] = centred_ ? std::reduce(values, values + size) : 0;
      sums[1] = column.SquaredNorm();
      return;
    }
    double sum = 0;
    double squares = 0;
    for (size_t k = 0; k < size; ++k) {
      const double weighted = values[k] * weights_[rows[k]];
      sum += weighted;
      squares += weighted * values[k];
    }
    sums[0] = sum;
    sums[1] = squares;
  }

  static void Dots(Shard& shard, std::span<const int> variables, const double* vector) {
    for (size_t k = 0; k < variables.size(); ++k) {
      if (k + 1 < variables.size()) shard.columns[variables[k + 1]].Prefetch();
      shard.sums[k] = shard.columns[variables[k]].Dot(vector);
    }
  }

  void Finish(std::span<const int> variables, double sum, double* slopes) {
    for (size_t k = 0; k < variables.size(); ++k) {
      slopes[k] = (Gathered(k) - means_[variables[k]] * sum) * share_;
      work_ += columns_[variables[k]].size;
    }
  }

  // Adds step * D * column to s, and returns the rise of the sum of s^2 / D.
  template <bool kWeighted>
  double Add(const SparseColumn& column, double step) {
    const auto [rows, values, size] = column;
    double* const s = s_.data();
    const double* const weights = weights_;
    double rise = 0;
#pragma GCC unroll 2
    for (size_t k = 0; k < size; ++k) {
      const double shift = step * values[k];
      const double before = s[rows[k]];
      const double after = before + (kWeighted ? shift * weights[rows[k]] : shift);
      s[rows[k]] = after;
      rise += shift * (before + after);
    }
    return rise;
  }

  std::span<const SparseColumn> columns_;
  double share_;
  bool centred_;
  ThreadPool& thread_pool_;
  std::vector<Shard> shards_;
  const double* weights_ = nullptr;
  // The sum of the weights.
  double total_ = 0;
  std::vector<double> means_;
  std::vector<double> s_;
  // The sum of `s_`.
  double sum_ = 0;
  std::vector<double> scratch_;
};

}  // namespace

std::unique_ptr<Hessian> MakeColumnHessian(std::span<const SparseColumn> columns, int rows,
                                           bool centred, ThreadPool& thread_pool) {
  return std::make_unique<ColumnHessian>(columns, rows, centred, thread_pool);
}

}  // namespace evenkeel::math
