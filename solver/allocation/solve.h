// Solves an allocation problem in one process.

#ifndef EVENKEEL_SOLVER_ALLOCATION_SOLVE_H_
#define EVENKEEL_SOLVER_ALLOCATION_SOLVE_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "solver/allocation/certificate.h"
#include "solver/allocation/problem.h"
#include "solver/design/rule.h"
#include "solver/graph/graph.h"

namespace evenkeel::math {

enum class Method { kAuto, kRcd, kCenterFree, kProjectedGradient };

// What a scenario calls them, in that order.
std::vector<std::string> MethodNames();
std::string_view MethodName(Method method);
std::optional<Method> MethodNamed(std::string_view name);

struct Progress {
  int64_t steps = 0;
  int64_t sweeps = 0;
  std::optional<double> objective;
  std::optional<double> gap;
};

struct SolveOptions {
  Method method = Method::kAuto;
  // Who may trade with whom. Needed by kRcd and kCenterFree.
  const Graph* graph = nullptr;
  // The number of agents in one trade of kRcd.
  int tau = 2;
  // How likely kRcd is to draw each group.
  design::Rule probabilities;
  int64_t max_steps = std::numeric_limits<int64_t>::max();
  uint64_t seed = 1;
  int threads = 1;
  // Called often, on the calling thread. Returning false stops with the best plan so far; time
  // limits and interrupts work this way.
  std::function<bool(const Progress&)> on_progress;
  // Asks for the cost at more steps than the method itself needs, for a trace. The answer is the
  // same either way.
  bool detailed_progress = false;
};

struct Solution {
  Outcome outcome = Outcome::kStopped;
  // Why the outcome is not kOptimal. Empty where `on_progress` stopped the run.
  std::string reason;
  double objective = 0;
  std::optional<double> bound;
  std::vector<double> price;
  std::vector<double> shortfall;
  // x[agent * periods + period].
  std::vector<double> x;
  struct Miss {
    size_t agent = 0;
    MissedGoal goal;
  };
  std::vector<Miss> misses;
  int64_t steps = 0;
  int64_t sweeps = 0;
};

// InvalidArgument if the problem is unbounded, or if the options do not fit it.
absl::StatusOr<Solution> Solve(const Problem& problem, const SolveOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SOLVE_H_
