// Draws an index with given odds in constant time (Walker's alias method, built as Vose does).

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
  // Even odds, which need no table.
  explicit AliasTable(size_t size) : size_(size) {}
  // The weights are finite, none is negative, and one is positive.
  explicit AliasTable(std::span<const double> weights);

  size_t size() const { return size_; }
  // Draw is then Random::Below.
  bool even() const { return columns_.empty(); }

  int Draw(Random& random) const {
    // The whole part of the product is the column, and its fraction tosses the column's coin.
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
