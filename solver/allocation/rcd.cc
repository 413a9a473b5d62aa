#include "solver/allocation/rcd.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/allocation/constants.h"
#include "solver/allocation/exchange.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/stall_watch.h"
#include "solver/base/status_macros.h"
#include "solver/design/design.h"
#include "solver/sampling/stepper.h"

namespace evenkeel::math {
namespace {

// The caller is asked whether to go on about this often, in nanoseconds.
constexpr double kAskingInterval = 2e7;

// Trades, and between trades keeps `solution` up to date in its steps and its objective.
class Trading {
 public:
  Trading(const Problem& problem, const SolveOptions& options, std::span<const double> price,
          GroupSampler sampler, Solution& solution)
      : problem_(problem),
        options_(options),
        price_(price),
        solution_(solution),
        tau_(static_cast<int64_t>(sampler.tau())),
        exchange_(Exchange::Make(problem, tau_)),
        stepper_(std::move(sampler), problem.devices.size(),
                 {options.seed, options.threads, exchange_->nanoseconds()}),
        turn_(std::ssize(problem.devices) / tau_) {}

  void Run() {
    StallWatch watch(PatienceOn(*options_.graph));
    Adopt();
    int64_t interval = 2 * turn_;
    while (solution_.outcome == Outcome::kStopped && Report()) {
      if (solution_.steps >= options_.max_steps) {
        solution_.reason = kStepLimitReason;
        break;
      }
      if (watch.Stalled(solution_)) {
        solution_.reason = StallReason(problem_, options_, stepper_.sampler());
        break;
      }
      const double gap_before = Gap(solution_.objective);
      if (!Advance(std::min(interval, options_.max_steps - solution_.steps))) break;
      solution_.objective = exchange_->TotalCost();
      // The bound is a difference of costs as large as the plan's was then, and rounded like them.
      if (!solution_.bound ||
          Gap(solution_.objective - 1e-13 * std::abs(adopted_cost_)) <= problem_.market.tolerance) {
        Adopt();
      }
      interval = NextInterval(interval, gap_before);
    }
    if (adopted_steps_ < solution_.steps) Adopt();
    if (solution_.outcome != Outcome::kStopped) solution_.reason.clear();
  }

 private:
  double Gap(double cost) const { return RelativeGap(cost, solution_.bound.value_or(-kInfinity)); }

  void Adopt() {
    exchange_->CopyHoldings(holdings_);
    AdoptHoldings(problem_, holdings_, price_, options_.threads, solution_);
    adopted_cost_ = solution_.objective;
    adopted_steps_ = solution_.steps;
  }

  bool Report() {
    reported_ = ProgressOf(solution_);
    return ReportAgain();
  }
  bool ReportAgain() const { return !options_.on_progress || options_.on_progress(reported_); }

  // Adding up the cost reads every agent, so it waits until the gap could have closed at its recent
  // pace, but at most until the run is four times as long.
  int64_t NextInterval(int64_t last, double gap_before) const {
    const double gap = Gap(solution_.objective);
    const double needed = static_cast<double>(last) * std::log(gap / problem_.market.tolerance) /
                          std::log(gap_before / gap);
    const int64_t most = std::min(3 * solution_.steps, 64 * turn_);
    const bool near = needed >= 0 && needed < static_cast<double>(most);
    return std::max(2 * turn_, near ? static_cast<int64_t>(needed) : most);
  }

  // False if the caller has stopped the run.
  bool Advance(int64_t steps) {
    const double step_time = static_cast<double>(tau_) * exchange_->nanoseconds();
    int64_t stretch = static_cast<int64_t>(kAskingInterval / step_time) + 1;
    if (options_.detailed_progress) stretch = std::max(turn_, solution_.steps / 1000);
    for (const int64_t end = solution_.steps + steps;;) {
      const int64_t count = std::min(stretch, end - solution_.steps);
      stepper_.Run(count, [this](std::span<const int> members) { exchange_->Trade(members); });
      solution_.steps += count;
      if (solution_.steps == end) return true;
      if (options_.detailed_progress) solution_.objective = exchange_->TotalCost();
      if (const bool go_on = options_.detailed_progress ? Report() : ReportAgain(); !go_on)
        return false;
    }
  }

  const Problem& problem_;
  const SolveOptions& options_;
  std::span<const double> price_;
  Solution& solution_;
  int64_t tau_;
  std::unique_ptr<Exchange> exchange_;
  Stepper stepper_;
  // The steps in which each agent trades about once.
  int64_t turn_;
  std::vector<double> holdings_;
  double adopted_cost_ = 0;
  int64_t adopted_steps_ = 0;
  Progress reported_;
};

}  // namespace

int64_t PatienceOn(const Graph& graph) {
  int64_t steps = 0;
  for (int node = 0; node < graph.size(); ++node) steps += 10 * int64_t{graph.Degree(node)} + 200;
  return steps;
}

std::string StallReason(const Problem& problem, const SolveOptions& options,
                        const GroupSampler& sampler) {
  const Groups& groups = sampler.groups();
  const absl::Status joined =
      groups.size() > 0 ? design::CheckJoined(groups, options.graph->size(), problem.names)
                        : absl::OkStatus();
  if (!joined.ok()) return absl::StrCat("trades have stalled, since ", joined.message());
  return absl::StrCat("trades have stalled short of the optimum; ",
                      options.probabilities.uniform() ? "" : "uniform probabilities, ",
                      "a larger tau, a denser topology or the method auto gets further");
}

absl::StatusOr<GroupSampler> SamplerFor(const Problem& problem, const SolveOptions& options,
                                        const Solution& solution, bool& stopped) {
  const int agents = static_cast<int>(problem.devices.size());
  if (options.graph == nullptr || options.graph->size() != agents) {
    return absl::InvalidArgumentError("rcd needs a topology with one node for each agent");
  }
  if (options.tau < 2) {
    return absl::InvalidArgumentError(
        absl::StrCat("tau is ", options.tau, ", but a trade needs at least 2 agents"));
  }
  const auto keep_going = [&] {
    stopped = stopped || (options.on_progress && !options.on_progress(ProgressOf(solution)));
    return !stopped;
  };
  const design::Rule& rule = options.probabilities;
  // A lone agent has no one to trade with, and is at its optimum from the start.
  return design::MakeSampler(
      *options.graph, agents == 1 ? 1 : options.tau, rule,
      rule.uniform() ? std::vector<design::Constants>() : ConstantsOf(problem.devices),
      {.names = problem.names, .keep_going = keep_going});
}

absl::Status RunRcd(const Problem& problem, const SolveOptions& options,
                    std::span<const double> price, Solution& solution) {
  bool stopped = false;
  EK_ASSIGN_OR_RETURN(GroupSampler sampler, SamplerFor(problem, options, solution, stopped));
  if (stopped) {
    AdoptHoldings(problem, StartingHoldings(problem), price, options.threads, solution);
  } else {
    Trading(problem, options, price, std::move(sampler), solution).Run();
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::math
