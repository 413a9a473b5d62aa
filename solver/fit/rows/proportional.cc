#include "solver/fit/rows/proportional.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace evenkeel::math::rows {

ProportionalSampler::ProportionalSampler(std::vector<double> gradient)
    : sums_(std::move(gradient)) {
  double sum = 0;
  for (double& entry : sums_) {
    sum += std::abs(entry);
    entry = std::copysign(sum, entry);
  }
}

Sample ProportionalSampler::Draw(Random& random) const {
  const double norm = std::abs(sums_.back());
  const double mark = random.Uniform() * norm;
  const auto drawn = std::partition_point(sums_.begin(), sums_.end() - 1,
                                          [&](double sum) { return std::abs(sum) <= mark; });
  return {static_cast<uint32_t>(drawn - sums_.begin()), std::copysign(norm, *drawn)};
}

Random Draws(uint64_t seed, int agent, int64_t round) {
  const uint64_t own = Random(Random(seed).Bits() ^ static_cast<uint64_t>(agent)).Bits();
  return Random(Random(own ^ static_cast<uint64_t>(round)).Bits());
}

std::vector<double> TimeAverage(std::span<const double> last, std::span<const double> moments,
                                int64_t updates) {
  std::vector<double> average(last.begin(), last.end());
  for (size_t j = 0; updates > 0 && j < average.size(); ++j) {
    average[j] -= moments[j] / static_cast<double>(updates);
  }
  return average;
}

}  // namespace evenkeel::math::rows
