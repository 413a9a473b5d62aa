#include "solver/allocation/rcd.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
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

// Progress is reported about this often, in nanoseconds of estimated work.
constexpr double kReportInterval = 2e7;

// One run of trades. Between batches of trades it keeps the steps and the objective of `solution`
// up to date. The rest of `solution` is brought up to date only when the gap may have closed.
class RcdRun {
 public:
  RcdRun(const Problem& problem, const SolveOptions& options, std::span<const double> price,
         GroupSampler sampler, Solution& solution)
      : problem_(problem),
        options_(options),
        price_(price),
        solution_(solution),
        tau_(static_cast<int64_t>(sampler.tau())),
        exchange_(Exchange::Make(problem, tau_)),
        stepper_(std::move(sampler), problem.devices.size(),
                 {options.seed, options.threads, exchange_->nanoseconds()}),
        steps_per_pass_(std::ssize(problem.devices) / tau_) {}

  void Run() {
    StallWatch watch(PatienceOn(*options_.graph));
    Adopt();
    int64_t interval = 2 * steps_per_pass_;
    while (!Decide(plan_).outcome && Report()) {
      run_.out_of_steps = solution_.steps >= options_.max_steps;
      if (run_.out_of_steps) break;
      if (watch.Stalled(solution_)) {
        run_.stall = TradeStall(problem_, options_, stepper_.sampler());
        break;
      }
      const double gap_before = Gap(solution_.objective);
      if (!Advance(std::min(interval, options_.max_steps - solution_.steps))) break;
      solution_.objective = exchange_->TotalCost();
      // The bound is a difference of costs as large as that of the last adopted plan, and has their
      // rounding error. Adopting the plan again gives a sharper one.
      if (!solution_.bound ||
          Gap(solution_.objective - 1e-13 * std::abs(adopted_cost_)) <= problem_.market.tolerance) {
        Adopt();
      }
      interval = NextInterval(interval, gap_before);
    }
    if (adopted_steps_ < solution_.steps) Adopt();
    solution_.SetTermination(Decide(plan_, run_));
  }

 private:
  double Gap(double cost) const { return RelativeGap(cost, solution_.bound.value_or(-kInfinity)); }

  // Writes the present holdings into the solution as its plan, and certifies that.
  void Adopt() {
    exchange_->CopyHoldings(holdings_);
    plan_ = AdoptHoldings(problem_, holdings_, price_, options_.threads, solution_);
    adopted_cost_ = solution_.objective;
    adopted_steps_ = solution_.steps;
  }

  // These two return false if the caller asks to stop. The second repeats the last report, for the
  // times when the objective is not known.
  bool Report() {
    reported_ = ProgressOf(solution_);
    return ReportAgain();
  }
  bool ReportAgain() {
    run_.stop_request = ReportProgress(options_.on_progress, reported_);
    return run_.stop_request == StopRequest::kNone;
  }

  // The steps to take before the cost is added up again. That reads every agent, so it waits until
  // the gap could have closed at its recent pace, but at most until the run is four times as long.
  int64_t NextInterval(int64_t last, double gap_before) const {
    const double gap = Gap(solution_.objective);
    const double needed = static_cast<double>(last) * std::log(gap / problem_.market.tolerance) /
                          std::log(gap_before / gap);
    const int64_t most = std::min(3 * solution_.steps, 64 * steps_per_pass_);
    const bool near = needed >= 0 && needed < static_cast<double>(most);
    return std::max(2 * steps_per_pass_, near ? static_cast<int64_t>(needed) : most);
  }

  // Takes that many steps. Returns false if the caller asks to stop before they are done.
  bool Advance(int64_t steps) {
    const double step_time = static_cast<double>(tau_) * exchange_->nanoseconds();
    int64_t batch = static_cast<int64_t>(kReportInterval / step_time) + 1;
    if (options_.detailed_progress) batch = std::max(steps_per_pass_, solution_.steps / 1000);
    for (const int64_t end = solution_.steps + steps;;) {
      const int64_t count = std::min(batch, end - solution_.steps);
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
  int64_t steps_per_pass_;
  std::vector<double> holdings_;
  // The evidence, the cost and the steps at the last Adopt.
  AnswerEvidence plan_;
  double adopted_cost_ = 0;
  int64_t adopted_steps_ = 0;
  Progress reported_;
  RunEvidence run_;
};

}  // namespace

int64_t PatienceOn(const Graph& graph) {
  int64_t steps = 0;
  for (int node = 0; node < graph.size(); ++node) steps += 10 * int64_t{graph.Degree(node)} + 200;
  return steps;
}

Stall TradeStall(const Problem& problem, const SolveOptions& options, const GroupSampler& sampler) {
  const Groups& groups = sampler.groups();
  const absl::Status joined =
      groups.size() > 0 ? design::CheckJoined(groups, options.graph->size(), problem.names)
                        : absl::OkStatus();
  Stall stall = {.algorithm = Algorithm::kTrades,
                 .uniform_probabilities = options.probabilities.uniform()};
  if (!joined.ok()) stall.disconnection = std::string(joined.message());
  return stall;
}

absl::StatusOr<GroupSampler> SamplerFor(const Problem& problem, const SolveOptions& options,
                                        const Solution& solution, StopRequest& stop_request) {
  const int agents = static_cast<int>(problem.devices.size());
  if (options.graph == nullptr || options.graph->size() != agents) {
    return absl::InvalidArgumentError("rcd needs a topology with one node for each agent");
  }
  if (options.tau < 2) {
    return absl::InvalidArgumentError(
        absl::StrCat("tau is ", options.tau, ", but a trade needs at least 2 agents"));
  }
  const auto keep_going = [&] {
    if (stop_request == StopRequest::kNone) {
      stop_request = ReportProgress(options.on_progress, ProgressOf(solution));
    }
    return stop_request == StopRequest::kNone;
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
  StopRequest stop_request = StopRequest::kNone;
  EK_ASSIGN_OR_RETURN(GroupSampler sampler, SamplerFor(problem, options, solution, stop_request));
  if (stop_request != StopRequest::kNone) {
    const AnswerEvidence start =
        AdoptHoldings(problem, StartingHoldings(problem), price, options.threads, solution);
    solution.SetTermination(Decide(start, {.stop_request = stop_request}));
  } else {
    RcdRun(problem, options, price, std::move(sampler), solution).Run();
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::math
