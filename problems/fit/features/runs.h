// Converts sets of rows or features, and sparse weights, to and from the run-length encoding that
// the messages of features.proto use.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_

#include <optional>
#include <span>
#include <vector>

#include "evenkeel/v1/features.pb.h"

namespace evenkeel::problems::features {

namespace say = v1::features;

// `numbers` must be in ascending order, without repeats.
say::Runs PackRuns(std::span<const int> numbers);
// Returns nullopt unless all numbers are less than `end`.
std::optional<std::vector<int>> UnpackRuns(const say::Runs& runs, int end);

say::Weights PackWeights(std::span<const double> weights);
// Returns a dense vector of `count` weights, or nullopt if the message is malformed, has an index
// out of range, or has a weight that is not finite.
std::optional<std::vector<double>> UnpackWeights(const say::Weights& weights, int count);

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_
