// Solves a network in one process.

#ifndef EVENKEEL_CORE_NETWORK_SOLVE_H_
#define EVENKEEL_CORE_NETWORK_SOLVE_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>

#include "absl/status/statusor.h"
#include "core/allocation/solve.h"
#include "core/blocks/engine.h"
#include "core/network/certifier.h"

namespace evenkeel::network {

// The fields are those of SolveOptions.
struct Options {
  // None for `auto`.
  std::optional<BlockMethod> method;
  int tau = 1;
  double tolerance = 1e-6;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;
  int threads = 1;
  std::function<bool(const Progress&)> on_progress;
};

// The answer has an outcome. InvalidArgument if nothing bounds a log utility.
absl::StatusOr<Answer> Solve(const Network& network, const Options& options);

}  // namespace evenkeel::network

#endif  // EVENKEEL_CORE_NETWORK_SOLVE_H_
