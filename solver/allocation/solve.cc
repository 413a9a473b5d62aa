#include "solver/allocation/solve.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "solver/allocation/baselines.h"
#include "solver/allocation/coupled_rcd.h"
#include "solver/allocation/coupled_solve.h"
#include "solver/allocation/local_clearing.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/rcd.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::math {
namespace {

constexpr auto kMethodNames =
    std::to_array<std::string_view>({"auto", "rcd", "center-free", "projected-gradient"});

absl::Status CheckDevicesTakeBaseline(const Problem& problem, Method method) {
  for (size_t agent = 0; agent < problem.devices.size(); ++agent) {
    const absl::Status takes = CheckTakesBaseline(problem.devices[agent], problem.market, method);
    if (takes.ok()) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("agent \"", problem.names[agent], "\" ", takes.message()));
  }
  return absl::OkStatus();
}

// Clears the periods in turn. It returns fewer than all of them if one is unbounded, or if the
// caller asks to stop, which it notes in `stop_request`.
std::vector<Cleared> ClearPeriods(const Problem& problem, const SolveOptions& options,
                                  Solution& solution, StopRequest& stop_request) {
  const auto before_sweep = [&] {
    stop_request = ReportProgress(options.on_progress, ProgressOf(solution));
    if (stop_request != StopRequest::kNone) return false;
    ++solution.sweeps;
    return true;
  };
  std::vector<Cleared> periods;
  for (int period = 0; period < problem.market.periods; ++period) {
    const auto cleared = ClearPeriod(problem, period, options.threads, before_sweep);
    if (!cleared) break;
    periods.push_back(*cleared);
  }
  return periods;
}

}  // namespace

std::vector<std::string> MethodNames() { return {kMethodNames.begin(), kMethodNames.end()}; }

std::string_view MethodName(Method method) { return kMethodNames[static_cast<size_t>(method)]; }

std::optional<Method> MethodNamed(std::string_view name) {
  const auto* found = std::ranges::find(kMethodNames, name);
  if (found == kMethodNames.end()) return std::nullopt;
  return static_cast<Method>(found - kMethodNames.begin());
}

absl::StatusOr<Solution> Solve(const Problem& problem, const SolveOptions& options) {
  EK_CHECK(problem.total.size() == static_cast<size_t>(problem.market.periods));
  if (IsBaseline(options.method)) {
    EK_RETURN_IF_ERROR(CheckDevicesTakeBaseline(problem, options.method));
  }
  const auto coupled = [](const Device& device) { return device.coupling != nullptr; };
  if (!problem.independent && std::ranges::any_of(problem.devices, coupled)) {
    return (options.method == Method::kRcd ? SolveCoupledByTrades : SolveCoupled)(problem, options);
  }
  Solution solution;
  StopRequest stop_request = StopRequest::kNone;
  const std::vector<Cleared> cleared = ClearPeriods(problem, options, solution, stop_request);
  std::vector<double> price;
  price.reserve(cleared.size());
  for (const Cleared& period : cleared) price.push_back(period.price);

  // A clearing is not repeated, so a gap that it leaves stays open.
  const RunEvidence after_clearing = {.stop_request = stop_request,
                                      .stall = Stall{Algorithm::kPriceClearing}};
  if (cleared.size() < problem.total.size()) {
    EK_RETURN_IF_ERROR(CheckBounded(problem));
    const AnswerEvidence start =
        AdoptHoldings(problem, StartingHoldings(problem), {}, options.threads, solution);
    solution.SetTermination(Decide(start, after_clearing));
  } else if (options.method == Method::kRcd) {
    EK_RETURN_IF_ERROR(RunRcd(problem, options, price, solution));
  } else if (IsBaseline(options.method)) {
    EK_RETURN_IF_ERROR(RunBaseline(problem, options, price, solution));
  } else if (options.max_steps < 1) {
    const AnswerEvidence start =
        AdoptHoldings(problem, StartingHoldings(problem), price, options.threads, solution);
    solution.SetTermination(Decide(start, {.out_of_steps = true}));
  } else {
    // A clearing counts as one trade among all agents.
    solution.steps = 1;
    const AnswerEvidence awarded = AdoptAwards(problem, cleared, options.threads, solution);
    solution.SetTermination(Decide(awarded, after_clearing));
  }
  EK_CHECK(solution.outcome.has_value());
  return solution;
}

}  // namespace evenkeel::math
