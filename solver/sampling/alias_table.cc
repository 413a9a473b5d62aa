#include "solver/sampling/alias_table.h"

#include <cmath>
#include <numeric>

#include "solver/base/check.h"

namespace evenkeel::math {

AliasTable::AliasTable(std::span<const double> weights)
    : size_(weights.size()), columns_(weights.size()) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  EK_CHECK(sum > 0 && std::isfinite(sum));
  std::vector<double> heights(size_);
  std::vector<int> low;
  std::vector<int> high;
  for (int index = 0; index < size_; ++index) {
    heights[index] = weights[index] / sum * static_cast<double>(size_);
    (heights[index] < 1 ? low : high).push_back(index);
    columns_[index] = {0, index};
  }
  // Each column under the height 1 is filled up from one above it. A column that is left over at
  // the end is full apart from rounding, and stays its own alias.
  while (!low.empty() && !high.empty()) {
    const int taker = low.back();
    const int giver = high.back();
    low.pop_back();
    columns_[taker] = {static_cast<uint32_t>(heights[taker] * 0x1p32), giver};
    heights[giver] = (heights[giver] + heights[taker]) - 1;
    if (heights[giver] < 1) {
      high.pop_back();
      low.push_back(giver);
    }
  }
}

}  // namespace evenkeel::math
