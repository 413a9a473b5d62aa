#include "core/allocation/coupled_solve.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>
#include <vector>

#include "core/allocation/interior_auctioneer.h"
#include "core/allocation/interior_bidder.h"
#include "core/allocation/interior_sweeps.h"
#include "core/allocation/plan.h"
#include "core/allocation/storage.h"
#include "core/check.h"
#include "core/parallel.h"
#include "core/status_macros.h"

namespace evenkeel {
namespace {

Tally Sweep(const Question& question, int periods, int threads,
            std::vector<InteriorBidder>& bidders) {
  // Each block has a tally of its own, which is large.
  constexpr size_t kMostBlocks = 32;
  const auto answer = [&](size_t begin, size_t end) {
    Tally tally = interior::EmptyTally(question.kind, periods);
    for (size_t agent = begin; agent < end; ++agent) {
      EK_CHECK(bidders[agent].AddAnswer(question, tally));
    }
    return tally;
  };
  std::vector<Tally> parts = MapBlocks(bidders.size(), threads, answer,
                                       std::max<size_t>(12, bidders.size() / kMostBlocks + 1));
  for (size_t part = 1; part < parts.size(); ++part) EK_CHECK(parts[0].Add(parts[part]));
  return std::move(parts[0]);
}

// Takes the awarded plan, or without a proof, the one that the bidders have reached.
void AdoptBids(const Problem& problem, std::span<const InteriorBidder> bidders,
               const Verdict& verdict, Solution& solution) {
  PlanSums sums{.used = std::vector<double>(problem.market.periods)};
  double missed = 0;
  for (size_t agent = 0; agent < bidders.size(); ++agent) {
    const InteriorBidder& bidder = bidders[agent];
    const Position position =
        FollowInTurn(problem.devices[agent], problem.market,
                     verdict.proof ? *bidder.Target(verdict.award) : bidder.Supply());
    for (const double x : position.x) solution.x.push_back(x + 0.0);
    for (size_t period = 0; period < sums.used.size(); ++period) {
      sums.used[period] += position.used[period];
    }
    for (const MissedGoal& goal : position.misses) solution.misses.push_back({agent, goal});
    sums.cost += position.cost;
    missed += position.missed;
  }
  Judgement judgement =
      JudgeByProof(problem.market, problem.total, verdict.proof.value_or(Proof{}), sums, missed);
  solution.outcome = judgement.outcome;
  solution.objective = sums.cost;
  solution.shortfall = std::move(judgement.shortfall);
  if (std::isfinite(judgement.bound)) solution.bound = judgement.bound;
  if (!verdict.proof) return;
  solution.reason = judgement.reason;
  solution.price = verdict.price;
  solution.steps = 1;
}

}  // namespace

absl::StatusOr<Solution> SolveCoupled(const Problem& problem, const SolveOptions& options) {
  EK_RETURN_IF_ERROR(CheckTakesCoupling(problem.market, options.method == Method::kRcd));
  EK_RETURN_IF_ERROR(CheckBounded(problem));
  std::vector<InteriorBidder> bidders;
  bidders.reserve(problem.devices.size());
  for (const Device& device : problem.devices) bidders.emplace_back(device, problem.market);
  const auto auctioneer = MakeInteriorAuctioneer(problem.market, problem.total);
  Solution solution;
  if (options.max_steps < 1) solution.reason = kStepLimitReason;
  while (const std::optional<Question> question = auctioneer->Ask()) {
    if (options.max_steps < 1) break;
    if (options.on_progress && !options.on_progress(ProgressOf(solution))) break;
    ++solution.sweeps;
    auctioneer->Hear(Sweep(*question, problem.market.periods, options.threads, bidders));
  }
  if (!auctioneer->Ask() && !auctioneer->verdict().proof) {
    return absl::InvalidArgumentError(
        "the problem is unbounded: some agents would trade without end; give them limits");
  }
  AdoptBids(problem, bidders, auctioneer->verdict(), solution);
  return solution;
}

Position FollowCoupled(const Device& device, const Market& market,
                       std::span<const double> holding) {
  // Beyond this, a clearing for each change of holding would hold up the agent.
  constexpr int kMostPeriods = 200;
  Position position = FollowInTurn(device, market, holding);
  if (!std::holds_alternative<Ramps>(device.coupling->kind) || market.periods > kMostPeriods) {
    return position;
  }
  double off = 0;
  double size = 0;
  for (int period = 0; period < market.periods; ++period) {
    const Interval limits = PoolLimits(device, period);
    off += std::abs(position.x[period] - std::clamp(holding[period], limits.low, limits.high));
    size = std::max(size, std::abs(position.x[period]));
  }
  if (off <= 1e-7 * size) return position;
  // A ramp can keep a unit low now for the sake of a later period. Clearing the device alone finds
  // that, and so an awarded plan stays as it is when the cluster's shortfall is added to it.
  Problem alone{.market = market, .total = {holding.begin(), holding.end()}, .devices = {device}};
  alone.market.tolerance = 1e-7;
  const absl::StatusOr<Solution> nearest = SolveCoupled(alone, {});
  return nearest.ok() ? FollowInTurn(device, market, nearest->x) : position;
}

}  // namespace evenkeel
