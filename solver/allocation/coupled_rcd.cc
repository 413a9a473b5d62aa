#include "solver/allocation/coupled_rcd.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "solver/allocation/coupled_solve.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/rcd.h"
#include "solver/allocation/stall_watch.h"
#include "solver/allocation/storage.h"
#include "solver/base/status_macros.h"
#include "solver/sampling/stepper.h"
#include "solver/termination.h"

namespace evenkeel::math {
namespace {

// Restates `best`, the solution of a clearing among all agents, as a proof for other plans.
Proof ProofFrom(const Problem& problem, const Solution& best) {
  const size_t periods = problem.market.periods;
  Proof proof = {.amount = problem.total,
                 .cost = best.objective,
                 .bound = best.bound.value_or(-kInfinity),
                 .converged = best.outcome != Outcome::kStopped,
                 .held = best.outcome == Outcome::kNearOptimal};
  for (size_t period = 0; period < periods; ++period) {
    double magnitude = std::abs(problem.total[period]);
    for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
      const double weight = problem.devices[agent].curves[period].weight;
      magnitude += std::abs(weight * best.x[agent * periods + period]);
    }
    proof.resolution = std::max(proof.resolution, 3e-9 * std::max(magnitude, 1.0));
    proof.violation.imbalance += std::abs(best.shortfall[period]);
  }
  for (const Solution::Miss& miss : best.misses) proof.violation.missed += miss.goal.amount;
  return proof;
}

// Holds every agent's plan, and makes the trades between them. An agent's *misfit* is what it holds
// but its device cannot use. Plans and misfits together always add up to the total.
class PlanExchange {
 public:
  PlanExchange(const Problem& problem, Proof proof)
      : problem_(problem), proof_(std::move(proof)), periods_(problem.market.periods) {
    const std::vector<double> holdings = StartingHoldings(problem);
    std::vector<double> unheld = problem.total;
    for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
      const auto holding = std::span(holdings).subspan(agent * periods_, periods_);
      positions_.push_back(FollowInTurn(problem.devices[agent], problem.market, holding));
      std::vector<double>& misfit = misfits_.emplace_back(holding.begin(), holding.end());
      for (size_t period = 0; period < periods_; ++period) {
        misfit[period] -= positions_[agent].used[period];
        unheld[period] -= holding[period];
      }
    }
    for (size_t period = 0; period < periods_; ++period) misfits_[0][period] += unheld[period];
  }

  // Clears the group alone, and keeps the result if it ranks no worse than the present plans. Calls
  // whose groups share no agent may run at the same time.
  void Trade(std::span<const int> group) {
    Problem part = {.market = problem_.market, .total = std::vector<double>(periods_)};
    part.market.tolerance = std::clamp(part.market.tolerance / 100, 1e-9, 1e-7);
    std::vector<Position> plans;
    for (const int agent : group) {
      part.names.emplace_back();
      part.devices.push_back(problem_.devices[agent]);
      plans.push_back(std::move(positions_[agent]));
      for (size_t period = 0; period < periods_; ++period) {
        part.total[period] += plans.back().used[period] + std::exchange(misfits_[agent][period], 0);
      }
    }
    Totals totals = TotalsOf(plans, part.total);
    if (std::vector<Position> cleared = Clear(part); !cleared.empty()) {
      Totals other = TotalsOf(cleared, part.total);
      const double rounding = proof_.resolution / 10;
      if (ViolatesLess(other.violation, totals.violation, rounding) ||
          (!ViolatesLess(totals.violation, other.violation, rounding) &&
           other.cost <= totals.cost)) {
        plans.swap(cleared);
        totals = std::move(other);
      }
    }
    for (size_t i = 0; i < group.size(); ++i) positions_[group[i]] = std::move(plans[i]);
    // What the group cannot use goes to one member, in turn. It so travels in one piece until it
    // meets an agent that can use it.
    misfits_[group[turns_[group[0]]++ % group.size()]] = std::move(totals.missing);
  }

  struct Measured {
    Certificate certificate;
    Violation violation;
  };

  // Writes the agents' plans into `solution`, with their cost, bound, shortfall and missed goals.
  Measured Adopt(Solution& solution) const {
    const Totals totals = TotalsOf(positions_, problem_.total);
    PlanSums sums = {.cost = totals.cost, .used = problem_.total};
    for (size_t period = 0; period < periods_; ++period)
      sums.used[period] -= totals.missing[period];
    Certificate certificate =
        CertifyByProof(problem_.market, problem_.total, proof_, sums, totals.violation.missed);
    solution.objective = totals.cost;
    AdoptCertificate(certificate, solution);
    solution.x.clear();
    solution.misses.clear();
    for (size_t agent = 0; agent < positions_.size(); ++agent) {
      for (const double x : positions_[agent].x) solution.x.push_back(x + 0.0);
      for (const MissedGoal& goal : positions_[agent].misses)
        solution.misses.push_back({agent, goal});
    }
    return {std::move(certificate), totals.violation};
  }

 private:
  // What some plans add up to. `missing` is their total less what they use, for each period.
  struct Totals {
    std::vector<double> missing;
    Violation violation;
    double cost = 0;
  };

  static Totals TotalsOf(std::span<const Position> plans, std::vector<double> total) {
    Totals totals = {.missing = std::move(total)};
    for (const Position& plan : plans) {
      for (size_t period = 0; period < plan.used.size(); ++period) {
        totals.missing[period] -= plan.used[period];
      }
      totals.violation.missed += plan.missed;
      totals.cost += plan.cost;
    }
    for (const double missing : totals.missing) totals.violation.imbalance += std::abs(missing);
    return totals;
  }

  // The best plans for the agents of `part`, or none if the clearing fails.
  std::vector<Position> Clear(const Problem& part) const {
    const absl::StatusOr<Solution> cleared = SolveCoupled(part, {});
    std::vector<Position> plans;
    for (size_t i = 0; cleared.ok() && i < part.devices.size(); ++i) {
      std::vector<double> used(periods_);
      for (size_t period = 0; period < periods_; ++period) {
        used[period] = part.devices[i].curves[period].weight * cleared->x[i * periods_ + period];
      }
      plans.push_back(FollowInTurn(part.devices[i], part.market, used));
    }
    return plans;
  }

  const Problem& problem_;
  Proof proof_;
  size_t periods_;
  std::vector<Position> positions_;
  std::vector<std::vector<double>> misfits_;
  // How often each agent has been the first of a group.
  std::vector<size_t> turns_ = std::vector<size_t>(problem_.devices.size());
};

}  // namespace

absl::StatusOr<Solution> SolveCoupledByTrades(const Problem& problem, const SolveOptions& options) {
  RunEvidence run;
  SolveOptions clearing = {.threads = options.threads};
  clearing.on_progress = [&](const Progress& progress) {
    return run.stop_request = ReportProgress(options.on_progress, {.sweeps = progress.sweeps});
  };
  EK_ASSIGN_OR_RETURN(const Solution best, SolveCoupled(problem, clearing));
  Solution solution = {.price = best.price, .sweeps = best.sweeps};
  EK_ASSIGN_OR_RETURN(GroupSampler sampler,
                      SamplerFor(problem, options, solution, run.stop_request));
  const size_t tau = sampler.tau();
  const size_t agents = problem.devices.size();
  Stepper stepper(std::move(sampler), agents,
                  {options.seed, options.threads, 2e4 * problem.market.periods});
  PlanExchange exchange(problem, ProofFrom(problem, best));
  const auto trade = [&](std::span<const int> members) {
    for (size_t first = 0; first < members.size(); first += tau)
      exchange.Trade(members.subspan(first, tau));
  };

  // These trades are slow, but exact within their group, so a stall shows after fewer of them.
  const int64_t patience = PatienceOn(*options.graph) / (4 * static_cast<int64_t>(tau));
  const auto round = static_cast<int64_t>(std::clamp<size_t>(agents / tau / tau, 1, 64));
  StallWatch watch(patience);
  Violation least = {kInfinity, kInfinity};
  while (true) {
    const auto [certificate, violation] = exchange.Adopt(solution);
    if (!Decide(certificate, run).outcome) {
      run.stop_request = ReportProgress(options.on_progress, ProgressOf(solution));
      run.out_of_steps = solution.steps >= options.max_steps;
      // A smaller violation is progress, whatever it costs.
      if (violation.imbalance < 0.99 * least.imbalance || violation.missed < 0.99 * least.missed) {
        least = {std::min(least.imbalance, violation.imbalance), violation.missed};
        watch = StallWatch(patience);
      }
      if (!run.out_of_steps && watch.Stalled(solution)) {
        run.stall = TradeStall(problem, options, stepper.sampler());
      }
    }
    solution.SetTermination(Decide(certificate, run));
    if (solution.outcome) return solution;
    const int64_t steps = std::min(round, options.max_steps - solution.steps);
    stepper.Run(steps, trade);
    solution.steps += steps;
  }
}

}  // namespace evenkeel::math
