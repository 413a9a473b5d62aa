// Sets of rows or features, and sparse weights, as messages hold them.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_

#include <optional>
#include <span>
#include <vector>

#include "evenkeel/v1/features.pb.h"

namespace evenkeel::problems::features {

namespace say = v1::features;

// The numbers must rise.
say::Runs PackRuns(std::span<const int> numbers);
// None unless all are under `end`.
std::optional<std::vector<int>> UnpackRuns(const say::Runs& runs, int end);

say::Weights PackWeights(std::span<const double> weights);
// None unless they fit, and are finite.
std::optional<std::vector<double>> UnpackWeights(const say::Weights& weights, int count);

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_RUNS_H_
