#include "solver/allocation/coupled_solve.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>
#include <variant>
#include <vector>

#include "solver/allocation/interior_auctioneer.h"
#include "solver/allocation/interior_bidder.h"
#include "solver/allocation/interior_sweeps.h"
#include "solver/allocation/plan.h"
#include "solver/allocation/storage.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"
#include "solver/fit/thread_pool.h"
#include "solver/termination.h"

namespace evenkeel::math {
namespace {

// All bidders of a clearing in one process. They answer in groups, whose tallies are added pairwise
// in a fixed tree, so that no sum depends on which thread took which group.
class LocalBidders {
 public:
  LocalBidders(const Problem& problem, int threads)
      : periods_(problem.market.periods),
        groups_(std::clamp<size_t>(problem.devices.size() / kLeastInGroup, 1, kMostGroups)),
        thread_pool_(ThreadPool::SizeFor(problem.devices.size() * periods_,
                                         std::min<int>(threads, groups_))) {
    bidders_.reserve(problem.devices.size());
    for (const Device& device : problem.devices) bidders_.emplace_back(device, problem.market);
  }

  // Calls work(agent, bidder) for each, on any thread.
  template <typename Work>
  void ForEach(const Work& work) {
    ForGroups([&](size_t group) {
      for (size_t agent = Begin(group); agent < Begin(group + 1); ++agent) {
        work(agent, bidders_[agent]);
      }
    });
  }

  Tally Sweep(const Question& question) {
    // The tree is laid out as a heap: the root is node 1, and the groups are the leaves. Of two
    // siblings, the thread that finishes second adds them up.
    std::vector<Tally> nodes(2 * groups_);
    std::vector<std::atomic<bool>> half_done(groups_);
    ForGroups([&](size_t group) {
      size_t node = groups_ + group;
      Tally tally = interior::EmptyTally(question.kind, periods_);
      for (size_t agent = Begin(group); agent < Begin(group + 1); ++agent) {
        EK_CHECK(bidders_[agent].AddAnswer(question, tally));
      }
      nodes[node] = std::move(tally);
      for (; node > 1 && half_done[node / 2].exchange(true); node /= 2) {
        nodes[node / 2] = std::move(nodes[node]);
        EK_CHECK(nodes[node / 2].Add(std::exchange(nodes[node ^ 1], {})));
      }
    });
    backwards_ = !backwards_;
    return std::move(nodes[1]);
  }

 private:
  // Each group has a tally of its own, which is large, so groups are few and not too small.
  static constexpr size_t kLeastInGroup = 12;
  static constexpr size_t kMostGroups = 32;

  size_t Begin(size_t group) const { return bidders_.size() * group / groups_; }

  // Each thread has groups of its own, and then helps the others. It starts with those that it had
  // last, which are still in its cache.
  template <typename Work>
  void ForGroups(const Work& work) {
    std::vector<std::atomic<bool>> taken(groups_);
    thread_pool_.Run([&](int part) {
      const auto [first, end] = thread_pool_.Share(groups_, part);
      for (size_t turn = 0; turn < groups_; ++turn) {
        const size_t group = (backwards_ ? end - 1 + groups_ - turn : first + turn) % groups_;
        if (!taken[group].exchange(true)) work(group);
      }
    });
  }

  size_t periods_;
  size_t groups_;
  ThreadPool thread_pool_;
  std::vector<InteriorBidder> bidders_;
  bool backwards_ = false;
};

// Writes the awarded plan into `solution` and certifies it. If the clearing was stopped before its
// award, it takes the plan that the bidders have reached.
AnswerEvidence AdoptBids(const Problem& problem, LocalBidders& bidders,
                         const ClearingResult& result, Solution& solution) {
  std::vector<Position> positions(problem.devices.size());
  bidders.ForEach([&](size_t agent, InteriorBidder& bidder) {
    const Device& device = problem.devices[agent];
    positions[agent] = FollowInTurn(device, problem.market,
                                    result.proof ? *bidder.Target(result.award) : bidder.Supply());
    bidder = InteriorBidder(device, problem.market);
  });
  solution.x.reserve(positions.size() * problem.market.periods);
  PlanSums sums{.used = std::vector<double>(problem.market.periods)};
  double missed = 0;
  for (size_t agent = 0; agent < positions.size(); ++agent) {
    const Position& position = positions[agent];
    for (const double x : position.x) solution.x.push_back(x + 0.0);
    for (size_t period = 0; period < sums.used.size(); ++period) {
      sums.used[period] += position.used[period];
    }
    for (const MissedGoal& goal : position.misses) solution.misses.push_back({agent, goal});
    sums.cost += position.cost;
    missed += position.missed;
  }
  Certificate certificate =
      CertifyByProof(problem.market, problem.total, result.proof.value_or(Proof{}), sums, missed);
  solution.objective = sums.cost;
  AdoptCertificate(certificate, solution);
  if (result.proof) {
    solution.price = result.price;
    solution.steps = 1;
  }
  return certificate;
}

}  // namespace

absl::StatusOr<Solution> SolveCoupled(const Problem& problem, const SolveOptions& options) {
  EK_RETURN_IF_ERROR(CheckTakesCoupling(problem.market, options.method == Method::kRcd));
  EK_RETURN_IF_ERROR(CheckBounded(problem));
  LocalBidders bidders(problem, options.threads);
  const auto auctioneer = MakeInteriorAuctioneer(problem.market, problem.total);
  Solution solution;
  RunEvidence run = {.out_of_steps = options.max_steps < 1};
  while (const std::optional<Question> question = auctioneer->Ask()) {
    if (run.out_of_steps) break;
    run.stop_request = ReportProgress(options.on_progress, ProgressOf(solution));
    if (run.stop_request != StopRequest::kNone) break;
    ++solution.sweeps;
    auctioneer->Hear(bidders.Sweep(*question));
  }
  if (!auctioneer->Ask() && !auctioneer->result().proof) {
    return absl::InvalidArgumentError(
        "the problem is unbounded: some agents would trade without end; give them limits");
  }
  const AnswerEvidence plan = AdoptBids(problem, bidders, auctioneer->result(), solution);
  // A clearing is not repeated, so a gap that its award leaves stays open.
  if (auctioneer->result().proof) run = {.stall = Stall{Algorithm::kInteriorClearing}};
  solution.SetTermination(Decide(plan, run));
  EK_CHECK(solution.outcome.has_value());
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

}  // namespace evenkeel::math
