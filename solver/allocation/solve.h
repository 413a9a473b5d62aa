// Solves an allocation in one process: agents share a total in each period, at the least summed
// cost.
//
// Start reading this folder at device.h and problem.h, which state the problem. The methods are:
//   auto         One clearing, which searches for the price at which the agents' demands add
//                up to the total: local_clearing.h, or coupled_solve.h if a device couples its
//                periods. clearing.h is the same search in the form that a cluster runs.
//   rcd          Trades within small random groups of neighbours: rcd.h and coupled_rcd.h.
//   center-free, projected-gradient
//                The baselines against which rcd is published: baselines.h.
// Whatever the method, a clearing supplies the bound by which certificate.h measures the plan.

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
#include "solver/progress.h"
#include "solver/termination.h"

namespace evenkeel::math {

enum class Method { kAuto, kRcd, kCenterFree, kProjectedGradient };

// The names that a scenario gives the methods, in the order of the enum.
std::vector<std::string> MethodNames();
std::string_view MethodName(Method method);
std::optional<Method> MethodNamed(std::string_view name);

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
  ProgressCallback on_progress;
  // Whether to work out the cost at more steps than the method itself needs, for a trace. The
  // answer is the same either way.
  bool detailed_progress = false;
};

// The best plan that was found. When Solve returns it, it has an outcome.
struct Solution : Termination {
  double objective = 0;
  // As in Certificate, but absent if nothing is proven.
  std::optional<double> bound;
  // One value for each period. The price is empty if the run stopped before a clearing found it.
  std::vector<double> price;
  std::vector<double> shortfall;
  // The plan, indexed [agent * periods + period].
  std::vector<double> x;
  // A goal of an agent's device that the plan does not meet.
  struct Miss {
    size_t agent = 0;
    MissedGoal goal;
  };
  std::vector<Miss> misses;
  // A step is one trade, one step of a baseline, or the award of a clearing. A sweep is one
  // question of a clearing, answered by all agents.
  int64_t steps = 0;
  int64_t sweeps = 0;
};

// InvalidArgument if the problem is unbounded, or if the options do not fit it.
absl::StatusOr<Solution> Solve(const Problem& problem, const SolveOptions& options);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SOLVE_H_
