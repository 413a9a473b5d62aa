#include "faults/audits/result_audit.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "agent/device/quantised_device.h"
#include "faults/audits/device_audit.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::faults {
namespace {

// The cache of solutions is emptied when it reaches this size.
constexpr size_t kMostRemembered = 4096;

absl::Status Untrue(const char* what, double claimed, double truth) {
  return absl::InternalError(
      absl::StrFormat("not honest: %s is %.12g against %.12g", what, claimed, truth));
}

}  // namespace

absl::StatusOr<math::Device> AsItBids(const problems::Input& input, int agent, bool rolls) {
  if (input.scenario.release_after() <= 0 && !input.scenario.agents(agent).has_fallback()) {
    return input.problem.devices[agent];
  }
  v1::Terms terms;
  if (rolls) terms.mutable_calendar();
  terms.set_quantum(math::DefaultQuantum(input.problem));
  terms.set_periods(input.problem.market.periods);
  terms.set_period_hours(input.problem.market.period_hours);
  terms.set_sense(input.scenario.sense());
  terms.set_release_after(input.scenario.release_after());
  EK_ASSIGN_OR_RETURN(const agent::QuantisedDevice device,
                      agent::QuantisedDevice::Make(input.scenario.agents(agent), terms));
  return device.bidder();
}

absl::Status ResultAudit::Check(const v1::ClusterStatus& status) {
  const v1::Result& result = status.result();
  const bool optimal =
      result.status() == v1::STATUS_OPTIMAL || result.status() == v1::STATUS_NEAR_OPTIMAL;
  if (!optimal && result.status() != v1::STATUS_SHORTFALL) return absl::OkStatus();
  const math::Problem& problem = input_.problem;
  std::vector<double> total = problem.total;
  for (size_t period = 0; period < total.size(); ++period) {
    total[period] -= status.held_back(static_cast<int>(period));
  }
  // Recompute the plan's cost, balance and missed goals. `size` scales the tolerances below.
  std::vector<int> agents;
  std::vector<double> missing = total;
  double cost = 0;
  double size = 1;
  double missed = 0;
  bool coupled = false;
  for (const v1::AgentPlan& plan : result.agents()) {
    const auto agent = std::ranges::find(problem.names, plan.name()) - problem.names.begin();
    const std::vector<double> x(plan.x().begin(), plan.x().end());
    if (agent == std::ssize(problem.names) ||
        !CanFollow(input_.scenario.agents(static_cast<int>(agent)), problem.devices[agent],
                   problem.market, x)) {
      return absl::InternalError(
          absl::StrCat("not honest: ", Quoted(plan.name()), " cannot do that"));
    }
    agents.push_back(static_cast<int>(agent));
    cost +=
        CostOf(input_.scenario.agents(agents.back()), problem.devices[agent], problem.market, x);
    if (problem.devices[agent].coupling != nullptr) {
      coupled = true;
      missed += math::Follow(problem.devices[agent], problem.market, x).missed;
    }
    for (size_t period = 0; period < x.size(); ++period) {
      missing[period] -= problem.devices[agent].curves[period].weight * x[period];
      size += std::abs(problem.devices[agent].curves[period].weight * x[period]);
    }
  }
  std::ranges::sort(agents);
  EK_ASSIGN_OR_RETURN(const math::Solution* best, Best(agents, total));

  double least_missed = 0;
  for (const math::Solution::Miss& miss : best->misses) least_missed += miss.goal.amount;
  double reported = 0;
  for (const v1::Miss& miss : result.misses()) reported += miss.amount();
  if (std::abs(reported - missed) > 1e-8 * size || (optimal && missed > 0)) {
    return Untrue("what its own plan misses", optimal ? 0 : reported, missed);
  }
  if (missed > least_missed + 1e-6 * size) return Untrue("the least miss", missed, least_missed);

  double excess = 0;
  const bool capped = problem.market.sense == math::Sense::kAtMost;
  for (int period = 0; period < problem.market.periods; ++period) {
    const double least = best->shortfall[period];
    const double claimed = optimal ? 0 : result.shortfall(period);
    // Storage can move a shortfall between periods, so there only its sum is determined.
    if (!coupled && std::abs(claimed - least) > 1e-8 * size)
      return Untrue("the shortfall", claimed, least);
    excess += std::abs(claimed) - std::abs(least);
    // Under a cap a reserved fallback counts as used, so the plan itself may lie lower.
    const double off =
        capped ? std::min(missing[period] - claimed, 0.0) : missing[period] - claimed;
    if (std::abs(off) > 1e-8 * size) return Untrue("the balance", claimed, missing[period]);
  }
  if (coupled && excess > 1e-8 * size) return Untrue("the shortfall beyond the least", excess, 0);
  const double scale = std::max(1.0, std::abs(cost));
  if (std::abs(result.objective() - cost) > 1e-9 * scale) {
    return Untrue("the cost of its own plan", result.objective(), cost);
  }
  // A near-optimal plan holds a battery to one direction in some periods. Which ones may turn on
  // rounding, so its cost need not match that of `solve`, and only its bound is checked.
  if (result.status() != v1::STATUS_NEAR_OPTIMAL &&
      cost - best->objective > (problem.market.tolerance + 1e-9) * scale) {
    return Untrue("the least cost", cost, best->objective);
  }
  if (optimal && (!result.has_bound() || result.bound() > best->objective + 1e-8 * scale)) {
    return Untrue("the bound", result.bound(), best->objective);
  }
  return absl::OkStatus();
}

absl::StatusOr<const math::Solution*> ResultAudit::Best(const std::vector<int>& agents,
                                                        const std::vector<double>& total) {
  if (const auto found = solved_.find({agents, total}); found != solved_.end()) {
    return &found->second;
  }
  math::Problem problem{.market = input_.problem.market, .total = total};
  for (const int agent : agents) {
    problem.names.push_back(input_.problem.names[agent]);
    EK_ASSIGN_OR_RETURN(problem.devices.emplace_back(), AsItBids(input_, agent, rolls_));
  }
  EK_ASSIGN_OR_RETURN(math::Solution solution, math::Solve(problem, {}));
  if (solved_.size() >= kMostRemembered) solved_.clear();
  return &(solved_[{agents, total}] = std::move(solution));
}

}  // namespace evenkeel::faults
