// Draws an index with given weights in constant time, by Walker's alias method with Vose's
// construction. The table has one column for each index. A draw picks a column uniformly, and then
// either the column's own index or one other, its alias.

#ifndef EVENKEEL_SOLVER_SAMPLING_ALIAS_TABLE_H_
#define EVENKEEL_SOLVER_SAMPLING_ALIAS_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/numeric/int128.h"
#include "solver/random.h"

namespace evenkeel::math {

class AliasTable {
 public:
  // Gives all indices the same weight, which needs no table.
  explicit AliasTable(size_t size) : size_(size) {}
  // The weights must be finite and not negative, and at least one must be positive.
  explicit AliasTable(std::span<const double> weights);

  size_t size() const { return size_; }
  // Whether the table was made without weights. Draw then gives the same as Random::Below.
  bool even() const { return columns_.empty(); }

  int Draw(Random& random) const {
    // One random number serves both choices: the whole part of the product picks the column, and
    // its fraction picks between the column's index and its alias.
    const absl::uint128 product = absl::uint128(random.Bits()) * size_;
    const int index = static_cast<int>(absl::Uint128High64(product));
    if (even()) return index;
    const Column column = columns_[index];
    return absl::Uint128Low64(product) >> 32 < column.own ? index : column.alias;
  }

 private:
  struct Column {
    // The chance that the column gives its own index, in units of 2^-32.
    uint32_t own;
    int alias;
  };

  size_t size_;
  std::vector<Column> columns_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_SAMPLING_ALIAS_TABLE_H_
