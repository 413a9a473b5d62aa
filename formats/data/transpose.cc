// Writing each entry straight to its column would miss the cache every time. So entries first go to
// a few buckets of neighbouring columns, and each bucket is then sorted within the cache.

#include "formats/data/transpose.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>

#include "solver/huge_pages.h"

namespace evenkeel::formats {
namespace {

class Transposer {
 public:
  Transposer(std::span<const LibsvmRows> pieces, int base, int count, math::SparseMatrix& matrix)
      : base_(base),
        count_(count),
        shift_(std::clamp<int>(std::bit_width(count_) - kBucketBits, 0, 16)),
        matrix_(matrix) {
    std::vector<size_t>& starts = matrix.starts;
    starts.assign(count_ + 1, 0);
    for (const LibsvmRows& piece : pieces) {
      matrix.row_count += static_cast<int>(piece.ends.size());
      for (const int32_t index : piece.indices) {
        if (const unsigned j = index - base; j < count_) ++starts[j + 1];
      }
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    math::ResizeOnHugePages(matrix.rows, starts.back());
    math::ResizeOnHugePages(matrix.values, starts.back());
    math::ResizeOnHugePages(offsets_, starts.back());
  }

  // The first bucket of one of `parts`, which have about equally many entries.
  unsigned FirstBucket(int part, int parts) const {
    const size_t before = matrix_.starts.back() * part / parts;
    unsigned bucket = 0;
    while (StartOf(bucket) < before) ++bucket;
    return bucket;
  }

  void Fill(std::span<const LibsvmRows> pieces, unsigned first, unsigned end) {
    std::vector<size_t> next(end - first);
    for (unsigned bucket = first; bucket < end; ++bucket) next[bucket - first] = StartOf(bucket);
    const unsigned from = ColumnOf(first);
    const unsigned width = ColumnOf(end) - from;
    const unsigned origin = base_ + from;
    const int shift = shift_;
    int32_t row = 0;
    for (const LibsvmRows& piece : pieces) {
      size_t k = 0;
      for (const uint32_t row_end : piece.ends) {
        for (; k < row_end; ++k) {
          const unsigned j = piece.indices[k] - origin;
          if (j >= width) continue;
          const size_t place = next[j >> shift]++;
          matrix_.rows[place] = row;
          matrix_.values[place] = piece.values[k];
          offsets_[place] = j & ((1U << shift) - 1);
        }
        ++row;
      }
    }
  }

  void Sort(unsigned first, unsigned end) {
    if (shift_ == 0) return;
    std::vector<size_t> next;
    std::vector<int32_t> rows;
    std::vector<double> values;
    for (unsigned bucket = first; bucket < end; ++bucket) {
      const size_t start = StartOf(bucket);
      const auto copy = [](const auto& all, size_t from, size_t to, auto& part) {
        part.assign(all.data() + from, all.data() + to);
      };
      copy(matrix_.starts, ColumnOf(bucket), ColumnOf(bucket + 1), next);
      copy(matrix_.rows, start, StartOf(bucket + 1), rows);
      copy(matrix_.values, start, StartOf(bucket + 1), values);
      for (size_t k = 0; k < rows.size(); ++k) {
        const size_t place = next[offsets_[start + k]]++;
        matrix_.rows[place] = rows[k];
        matrix_.values[place] = values[k];
      }
    }
  }

 private:
  static constexpr int kBucketBits = 8;

  unsigned ColumnOf(unsigned bucket) const { return std::min(bucket << shift_, count_); }
  size_t StartOf(unsigned bucket) const { return matrix_.starts[ColumnOf(bucket)]; }

  int base_;
  unsigned count_;
  // A bucket has 1 << shift_ columns.
  int shift_;
  math::SparseMatrix& matrix_;
  // For each entry, its column within its bucket.
  std::vector<uint16_t> offsets_;
};

}  // namespace

math::SparseMatrix TransposePieces(std::vector<LibsvmRows> pieces, int base, int count,
                                   math::ThreadPool& thread_pool) {
  math::SparseMatrix matrix;
  Transposer transposer(pieces, base, count, matrix);
  const auto cut = [&](int part) { return transposer.FirstBucket(part, thread_pool.size()); };
  thread_pool.Run([&](int part) { transposer.Fill(pieces, cut(part), cut(part + 1)); });
  // Sorting copies a bucket, which may hold most of the entries.
  pieces.clear();
  thread_pool.Run([&](int part) { transposer.Sort(cut(part), cut(part + 1)); });
  return matrix;
}

}  // namespace evenkeel::formats
