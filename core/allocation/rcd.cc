#include "core/allocation/rcd.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/allocation/plan.h"
#include "core/allocation/stall_watch.h"
#include "core/allocation/trade.h"
#include "core/graph/path_sampler.h"
#include "core/random.h"
#include "core/status_macros.h"

namespace evenkeel {
namespace {

// The last gainful trade may lie on a single edge, so each must first have had many turns.
int64_t PatienceOn(const Graph& graph) {
  int64_t steps = 0;
  for (int node = 0; node < graph.size(); ++node) steps += 10 * int64_t{graph.Degree(node)} + 200;
  return steps;
}

class Trader {
 public:
  explicit Trader(const Problem& problem)
      : problem_(problem), holdings_(StartingHoldings(problem)) {}

  std::span<const double> holdings() const { return holdings_; }

  void Trade(std::span<const int> path) {
    quotes_.resize(path.size());
    moves_.resize(path.size());
    for (int period = 0; period < problem_.market.periods; ++period) {
      for (size_t i = 0; i < path.size(); ++i) {
        const double holding = Holding(path[i], period);
        // A move to a kink or a limit lands a rounding away from it.
        quotes_[i] = MakeQuote(problem_.devices[path[i]].curves[period], problem_.market.sense,
                               holding, 4 * kEpsilon * std::abs(holding));
      }
      Step(quotes_, moves_);
      for (size_t i = 0; i < path.size(); ++i) Holding(path[i], period) += moves_[i];
    }
  }

 private:
  double& Holding(size_t agent, int period) {
    return holdings_[agent * problem_.market.periods + period];
  }

  const Problem& problem_;
  std::vector<double> holdings_;
  std::vector<Quote> quotes_;
  std::vector<double> moves_;
};

}  // namespace

absl::Status RunRcd(const Problem& problem, const SolveOptions& options,
                    std::span<const double> price, Solution& solution) {
  const int agents = static_cast<int>(problem.devices.size());
  if (options.graph == nullptr || options.graph->size() != agents) {
    return absl::InvalidArgumentError("rcd needs a topology with one node for each agent");
  }
  if (options.tau < 2) {
    return absl::InvalidArgumentError(
        absl::StrCat("tau is ", options.tau, ", but a trade needs at least 2 agents"));
  }
  // A lone agent has no one to trade with, and is at its optimum from the start.
  EK_ASSIGN_OR_RETURN(PathSampler sampler,
                      PathSampler::Make(*options.graph, agents == 1 ? 1 : options.tau));
  Random random(options.seed);
  Trader trader(problem);
  StallWatch watch(PatienceOn(*options.graph));
  // Judging a plan reads every agent, so it is done once each has traded about twice.
  const int64_t round = std::max<int64_t>(1, 2 * int64_t{agents} / options.tau);
  while (true) {
    AdoptHoldings(problem, trader.holdings(), price, options.threads, solution);
    if (solution.outcome != Outcome::kStopped) break;
    if (options.on_progress && !options.on_progress(ProgressOf(solution))) break;
    if (solution.steps >= options.max_steps) {
      solution.reason = kStepLimitReason;
      break;
    }
    if (watch.Stalled(solution)) {
      solution.reason =
          "trades have stalled short of the optimum; a larger tau, a denser topology or the method "
          "auto gets further";
      break;
    }
    const int64_t end = solution.steps + std::min(round, options.max_steps - solution.steps);
    for (; solution.steps < end; ++solution.steps) trader.Trade(sampler.Draw(random));
  }
  return absl::OkStatus();
}

}  // namespace evenkeel
