// The Hessian that forms the dense Gram matrix X'DX. See hessian.h.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/fit/hessian.h"
#include "solver/fit/simd.h"

namespace evenkeel::math {
namespace {

// One thread's range of the rows of X, stored row by row, and those rows' part of X'DX.
class GramShard {
 public:
  // Copies the rows first <= row < end out of the columns.
  void Take(std::span<const SparseColumn> columns, int first, int end) {
    first_ = first;
    size_ = columns.size();
    used_.assign(end - first, 0);
    lower_.assign(size_ * size_, 0);
    sums_.assign(size_, 0);
    std::vector<SparseColumn> rest(size_);
    // The counts are shifted by one more place, so that starts_[i + 1] can serve as the cursor
    // while row i is filled, and then ends up as the end of that row.
    starts_.assign(end - first + 2, 0);
    for (size_t v = 0; v < size_; ++v) {
      rest[v] = columns[v].Between(first, end);
      for (const int32_t row : std::span(rest[v].rows, rest[v].size)) ++starts_[row - first + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    variables_ = std::make_unique_for_overwrite<uint16_t[]>(starts_.back());
    values_ = std::make_unique_for_overwrite<double[]>(starts_.back());
    // Transposing a limited range of rows at a time keeps the scattered writes in the cache.
    constexpr int64_t kRowsAtOnce = 1024;
    for (int64_t until = first + kRowsAtOnce; until < end + kRowsAtOnce; until += kRowsAtOnce) {
      for (size_t v = 0; v < size_; ++v) {
        auto [rows, values, left] = rest[v];
        for (; left > 0 && *rows < until; ++rows, ++values, --left) {
          const size_t place = starts_[*rows - first + 1]++;
          variables_[place] = v;
          values_[place] = *values;
        }
        rest[v] = {rows, values, left};
      }
    }
  }

  // Updates the sums for new weights, but skips each row whose weight has changed by less than the
  // share kStale. The whole matrix is then within that share of the exact one.
  void Renew(std::span<const double> weights) {
    constexpr double kStale = 0.2;
    for (size_t i = 0; i < used_.size(); ++i) {
      const double weight = weights.empty() ? 1 : weights[first_ + i];
      if (std::abs(weight - used_[i]) <= kStale * weight) continue;
      AddRow(i, weight - std::exchange(used_[i], weight));
    }
  }

  double total() const { return std::reduce(used_.begin(), used_.end()); }
  double sum(size_t v) const { return sums_[v]; }
  // Returns an entry of X'DX. Only the lower triangle is kept, so v must be at least u.
  double product(size_t v, size_t u) const { return lower_[v * size_ + u]; }

 private:
  // Adds weight * row * row' to the lower triangle. It fills two lines of the matrix at a time, so
  // that they share the loads of the row's entries.
  void AddRow(size_t i, double weight) {
    const uint16_t* const variables = &variables_[starts_[i]];
    const double* const values = &values_[starts_[i]];
    const size_t count = starts_[i + 1] - starts_[i];
    size_t a = count % 2;
    if (a == 1) {
      sums_[variables[0]] += weight * values[0];
      lower_[variables[0] * (size_ + 1)] += weight * values[0] * values[0];
    }
    for (; a < count; a += 2) {
      double* const one = &lower_[variables[a] * size_];
      double* const other = &lower_[variables[a + 1] * size_];
      const double one_factor = weight * values[a];
      const double other_factor = weight * values[a + 1];
      for (size_t b = 0; b <= a; ++b) {
        const double value = values[b];
        one[variables[b]] += one_factor * value;
        other[variables[b]] += other_factor * value;
      }
      other[variables[a + 1]] += other_factor * values[a + 1];
      sums_[variables[a]] += one_factor;
      sums_[variables[a + 1]] += other_factor;
    }
  }

  int first_ = 0;
  size_t size_ = 0;
  std::vector<size_t> starts_;
  std::unique_ptr<uint16_t[]> variables_;
  std::unique_ptr<double[]> values_;
  // The weight with which each row is in the sums at present.
  std::vector<double> used_;
  std::vector<double> lower_;
  std::vector<double> sums_;
};

class GramHessian final : public Hessian {
 public:
  GramHessian(std::span<const SparseColumn> columns, int rows, bool centred,
              ThreadPool& thread_pool)
      : columns_(columns),
        rows_(rows),
        stride_((columns.size() + kLanes - 1) / kLanes * kLanes),
        centred_(centred),
        thread_pool_(thread_pool),
        shards_(thread_pool.size()),
        matrix_(columns.size() * stride_) {
    diagonal_.resize(columns.size());
    thread_pool.Run([&](int part) {
      const auto [first, end] = thread_pool.Share(rows, part);
      shards_[part].Take(columns, first, end);
    });
  }

  void Reset(std::span<const double> weights) override {
    slopes_.assign(stride_, 0);
    work_ = 0;
    if (std::exchange(formed_, true) && weights.empty()) return;
    const double total = thread_pool_.Sum([&](int part) {
      shards_[part].Renew(weights);
      return shards_[part].total();
    });
    std::vector<double> means(columns_.size());
    for (size_t v = 0; v < columns_.size(); ++v) {
      for (const GramShard& shard : shards_) means[v] += centred_ ? shard.sum(v) / total : 0;
      double product = 0;
      for (size_t u = 0; u <= v; ++u) {
        product = 0;
        for (const GramShard& shard : shards_) product += shard.product(v, u);
        matrix_[v * stride_ + u] = matrix_[u * stride_ + v] =
            (product - means[v] * means[u] * total) / rows_;
      }
      double& own = matrix_[v * stride_ + v];
      diagonal_[v] = own = std::max(own, 0.0) + kRidge * std::abs(product) / rows_;
    }
  }

  void Slopes(std::span<const int> variables, double* slopes) override {
    for (const int variable : variables) *slopes++ = slopes_[variable];
    work_ += kStepWork * variables.size();
  }

  void Move(int variable, double step) override { AddLine(variable, step, slopes_.data()); }

  double Move(std::span<const int> variables, const double* steps) override {
    double rise = 0;
    for (size_t k = 0; k < variables.size(); ++k) {
      if (steps[k] == 0) continue;
      rise += steps[k] * (slopes_[variables[k]] + steps[k] * diagonal_[variables[k]] / 2);
      Move(variables[k], steps[k]);
    }
    return rise;
  }

  void Multiply(std::span<const int> variables, const double* vector, double* product) override {
    scratch_.assign(stride_, 0);
    for (const int variable : variables) AddLine(variable, *vector++, scratch_.data());
    for (const int variable : variables) *product++ = scratch_[variable];
  }

  void Shift(std::span<const double> d, std::span<double> shift) override {
    thread_pool_.Run([&](int part) {
      const auto [first, end] = thread_pool_.Share(rows_, part);
      std::fill(shift.begin() + first, shift.begin() + end, 0);
      for (size_t v = 0; v < columns_.size(); ++v) {
        if (d[v] != 0) columns_[v].Between(first, end).AddTo(d[v], shift.data());
      }
    });
  }

 private:
  // The work of a coordinate step's own arithmetic. Here it has to be counted, because updating a
  // line of the matrix takes little more.
  static constexpr double kStepWork = 20;

  void AddLine(int variable, double factor, double* to) {
    Vectorised([factor, to, line = &matrix_[variable * stride_], size = stride_] {
      for (size_t k = 0; k < size; k += kLanes) {
        Lanes entries, sums;
        LoadLanes(line + k, kLanes, entries);
        LoadLanes(to + k, kLanes, sums);
        StoreLanes(sums + factor * entries, kLanes, to + k);
      }
    });
    work_ += static_cast<double>(stride_) / kLanes;
  }

  std::span<const SparseColumn> columns_;
  int rows_;
  // The length of a line of `matrix_`, padded to a whole number of SIMD vectors.
  size_t stride_;
  bool centred_;
  ThreadPool& thread_pool_;
  std::vector<GramShard> shards_;
  bool formed_ = false;
  std::vector<double> matrix_;
  std::vector<double> slopes_;
  std::vector<double> scratch_;
};

}  // namespace

std::unique_ptr<Hessian> MakeGramHessian(std::span<const SparseColumn> columns, int rows,
                                         bool centred, ThreadPool& thread_pool) {
  return std::make_unique<GramHessian>(columns, rows, centred, thread_pool);
}

double GramWork(std::span<const SparseColumn> columns, int rows) {
  // The work is the pairs of entries in each row, estimated from a sample of the rows, plus the
  // passes that store the data by rows and those over the matrix.
  std::vector<double> counts(std::min(rows, 256 + rows / 64));
  const int first = (rows - static_cast<int>(counts.size())) / 2;
  double entries = 0;
  for (const SparseColumn& column : columns) {
    const SparseColumn sample = column.Between(first, first + static_cast<int>(counts.size()));
    for (const int32_t row : std::span(sample.rows, sample.size)) ++counts[row - first];
    entries += column.size;
  }
  const double squares = std::transform_reduce(counts.begin(), counts.end(), counts.begin(), 0.0);
  return std::max(squares / counts.size(), entries / rows * entries / rows) * rows / 2 +
         6 * entries + 4.0 * columns.size() * columns.size();
}

}  // namespace evenkeel::math
