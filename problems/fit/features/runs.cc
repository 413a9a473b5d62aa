#include "problems/fit/features/runs.h"

#include <cmath>
#include <cstdint>
#include <utility>

namespace evenkeel::problems::features {

say::Runs PackRuns(std::span<const int> numbers) {
  say::Runs runs;
  int next = 0;
  for (size_t first = 0, end = 0; first < numbers.size(); first = end) {
    end = first + 1;
    while (end < numbers.size() && numbers[end] == numbers[end - 1] + 1) ++end;
    runs.add_lengths(numbers[first] - std::exchange(next, numbers[end - 1] + 1));
    runs.add_lengths(end - first);
  }
  return runs;
}

std::optional<std::vector<int>> UnpackRuns(const say::Runs& runs, int end) {
  std::vector<int> numbers;
  int64_t next = 0;
  for (int run = 0; run + 1 < runs.lengths_size(); run += 2) {
    next += runs.lengths(run);
    const int64_t stop = next + runs.lengths(run + 1);
    if (stop > end) return std::nullopt;
    while (next < stop) numbers.push_back(static_cast<int>(next++));
  }
  return numbers;
}

say::Weights PackWeights(std::span<const double> weights) {
  say::Weights packed;
  std::vector<int> places;
  for (int place = 0; place < std::ssize(weights); ++place) {
    if (weights[place] == 0) continue;
    places.push_back(place);
    packed.add_values(weights[place]);
  }
  *packed.mutable_places() = PackRuns(places);
  return packed;
}

std::optional<std::vector<double>> UnpackWeights(const say::Weights& weights, int count) {
  const std::optional<std::vector<int>> places = UnpackRuns(weights.places(), count);
  if (!places || std::ssize(*places) != weights.values_size()) return std::nullopt;
  std::vector<double> dense(count);
  for (int k = 0; k < weights.values_size(); ++k) {
    if (!std::isfinite(weights.values(k))) return std::nullopt;
    dense[(*places)[k]] = weights.values(k);
  }
  return dense;
}

}  // namespace evenkeel::problems::features
