#include "solver/termination.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "solver/base/check.h"

namespace evenkeel::math {
namespace {

Termination ShortfallFor(Reason reason, Termination::Details details = {}) {
  return {Outcome::kShortfall, reason, std::move(details)};
}
Termination StoppedFor(Reason reason, Termination::Details details = {}) {
  return {Outcome::kStopped, reason, std::move(details)};
}
Termination WaitingFor(Reason reason, Termination::Details details = {}) {
  return {std::nullopt, reason, std::move(details)};
}

Termination DecideInfeasible(const OverloadedLink& link) {
  return ShortfallFor(Reason::kLinkOverloaded,
                      {.names = {link.name}, .numbers = {link.capacity, link.least_load}});
}
Termination DecideInfeasible(const StarvedFlow& flow) {
  return ShortfallFor(Reason::kFlowStarved, {.names = {flow.name}});
}
Termination DecideInfeasible(const OverloadedLinks& links) {
  return ShortfallFor(Reason::kLinksOverloaded, {.names = links.names});
}
Termination DecideInfeasible(const DisjointSets& sets) {
  if (!sets.reach) return ShortfallFor(Reason::kSetsDisjoint);
  return ShortfallFor(Reason::kSetsDisjointNearby, {.numbers = {*sets.reach}});
}

Termination DecideByAnswer(const AnswerEvidence& answer) {
  if (answer.diverged) return StoppedFor(Reason::kDiverged);
  const bool feasible = answer.balanced && answer.goals_met;
  const bool closed = answer.error && *answer.error <= answer.tolerance;
  if (feasible && closed) return {.outcome = Outcome::kOptimal};
  if (answer.infeasibility) {
    return std::visit([](const auto& proof) { return DecideInfeasible(proof); },
                      *answer.infeasibility);
  }
  // A true bound is enough to prove a plan optimal. The weaker outcomes also claim that no plan
  // comes nearer, or that none does better with the batteries held, which takes a converged
  // clearing.
  const bool closed_if_held = answer.held_gap && *answer.held_gap <= answer.tolerance;
  if (!answer.clearing_converged || !(closed || closed_if_held)) return {};
  if (feasible) return {.outcome = Outcome::kNearOptimal, .reason = Reason::kBatteryHeld};
  if (answer.held_gap) return ShortfallFor(Reason::kUnmetWithBatteryHeld);
  return ShortfallFor(answer.balanced ? Reason::kGoalsOutOfReach : Reason::kTotalOutOfReach);
}

Termination DecideStalled(const Stall& stall) {
  switch (stall.algorithm) {
    case Algorithm::kPriceClearing:
      return StoppedFor(Reason::kRoundingLeftGap);
    case Algorithm::kInteriorClearing:
      return StoppedFor(Reason::kClearingLeftGap);
    case Algorithm::kTrades:
      if (stall.disconnection) {
        return StoppedFor(Reason::kTradesDisconnected, {.message = *stall.disconnection});
      }
      return StoppedFor(stall.uniform_probabilities ? Reason::kUniformTradesStalled
                                                    : Reason::kWeightedTradesStalled);
    case Algorithm::kBaseline:
      return StoppedFor(Reason::kBaselineStalled);
    case Algorithm::kDescent:
      return StoppedFor(Reason::kPrecisionExhausted);
    case Algorithm::kStochasticDescent:
      return StoppedFor(Reason::kSamplingNoise);
    case Algorithm::kLinkPricing:
      return StoppedFor(Reason::kPricesStalled);
    case Algorithm::kProjection:
      if (!stall.slow_gap) return StoppedFor(Reason::kPointStalled);
      return StoppedFor(Reason::kPointTooSlow, {.numbers = {*stall.slow_gap}});
  }
  FailCheck(__FILE__, __LINE__, "the algorithm is one of the enumerators");
}

Termination DecideByRun(const RunEvidence& run) {
  switch (run.stop_request) {
    case StopRequest::kInterrupt:
      return StoppedFor(Reason::kInterrupted);
    case StopRequest::kTimeLimit:
      return StoppedFor(Reason::kTimeLimit);
    case StopRequest::kNone:
      break;
  }
  if (run.stall) return DecideStalled(*run.stall);
  if (run.out_of_steps) return StoppedFor(Reason::kStepLimit);
  return {};
}

// The doubts that an operator has to act on come before those that pass by themselves.
std::optional<Termination> FirstDoubt(const ReportEvidence& reports) {
  if (!reports.expected.empty()) {
    return WaitingFor(Reason::kAgentsExpected, {.names = reports.expected});
  }
  if (reports.founding_obstacle) {
    return WaitingFor(Reason::kFoundingBlocked, {.message = *reports.founding_obstacle});
  }
  if (reports.founding) return WaitingFor(Reason::kFounding);
  if (reports.no_members) return WaitingFor(Reason::kNoAgents);
  if (reports.trouble) {
    return WaitingFor(Reason::kAgentInTrouble,
                      {.names = {reports.trouble->agent}, .message = reports.trouble->message});
  }
  if (!reports.silent.empty()) return WaitingFor(Reason::kAgentsSilent, {.names = reports.silent});
  if (reports.horizon_lags) return WaitingFor(Reason::kHorizonMoving);
  if (reports.changing) return WaitingFor(Reason::kChangeUnderWay);
  if (reports.trading) return WaitingFor(Reason::kTrading);
  return std::nullopt;
}

// What a clearing found stops counting as soon as another one is due.
ClusterEvidence::Clearing StandingClearing(const ClusterEvidence& cluster) {
  return cluster.clearing_due ? ClusterEvidence::Clearing::kNone : cluster.clearing;
}

// Whether a clearing of coupled periods stands, and its award could be paid.
bool CoupledAwardStands(const ClusterEvidence& cluster) {
  const ClusterEvidence::Clearing clearing = StandingClearing(cluster);
  return cluster.coupled && clearing != ClusterEvidence::Clearing::kNone &&
         clearing != ClusterEvidence::Clearing::kOutOfRange;
}

// The first name, and how many others there are.
std::string FirstAndCount(std::span<const std::string> names) {
  return absl::StrCat(names.front(),
                      names.size() > 1 ? absl::StrCat(" and ", names.size() - 1, " more") : "");
}

// The first few names, each after a space.
std::string FirstFew(std::span<const std::string> names) {
  constexpr size_t kMostNamed = 5;
  if (names.empty()) return "";
  return absl::StrCat(" ", absl::StrJoin(names.first(std::min(names.size(), kMostNamed)), ", "),
                      names.size() > kMostNamed ? " and more" : "");
}

}  // namespace

double RelativeGap(double objective, double bound) {
  const double gap = (objective - bound) / std::max(1.0, std::abs(objective));
  return std::isnan(gap) ? std::numeric_limits<double>::infinity() : std::max(0.0, gap);
}

Termination Decide(const AnswerEvidence& answer, const RunEvidence& run) {
  Termination proven = DecideByAnswer(answer);
  if (!proven.outcome) return DecideByRun(run);
  if (!answer.provisional || proven.outcome != Outcome::kOptimal ||
      run.stop_request != StopRequest::kNone) {
    return proven;
  }
  // If the confirming step cannot be taken, the answer is optimal, and the reason tells why not.
  Termination unconfirmed = DecideByRun(run);
  if (unconfirmed.outcome) unconfirmed.outcome = Outcome::kOptimal;
  return unconfirmed;
}

Termination DecideCluster(const ClusterEvidence& cluster) {
  using Clearing = ClusterEvidence::Clearing;
  if (std::optional<Termination> doubt = FirstDoubt(cluster.reports)) return *std::move(doubt);
  if (CoupledAwardStands(cluster)) {
    if (cluster.device_waiting) return WaitingFor(Reason::kAwaitingLease);
    // No trades follow such a clearing, so a gap that it leaves stays open.
    return Decide(cluster.plan, {.stall = Stall{Algorithm::kInteriorClearing}});
  }

  const Clearing clearing = StandingClearing(cluster);
  Termination plan = cluster.coupled ? Termination() : Decide(cluster.plan);
  const bool optimal = plan.outcome == Outcome::kOptimal;
  if (optimal && clearing != Clearing::kNone && !cluster.device_waiting) return plan;
  // A plan can be off balance for other causes, so only the clearing can tell a true shortfall.
  if (plan.outcome == Outcome::kShortfall && clearing == Clearing::kShortfall) return plan;

  if (clearing == Clearing::kUnbounded) return StoppedFor(Reason::kUnbounded);
  if (clearing == Clearing::kOutOfRange) return StoppedFor(Reason::kOutOfLedgerRange);
  if (cluster.out_of_steps && cluster.all_paused) return StoppedFor(Reason::kClusterStepLimit);
  if (cluster.clearing_due) return WaitingFor(Reason::kClearingDue);
  if (clearing == Clearing::kNone) return WaitingFor(Reason::kNoCommonClearing);
  if (optimal && cluster.has_leases) return WaitingFor(Reason::kAwaitingLease);
  if (clearing == Clearing::kShortfall && cluster.reserves_fallbacks) {
    return StoppedFor(Reason::kFallbacksDoNotFit);
  }
  // The method has done all that it can, so what is left of the gap comes from rounding to quanta.
  if (!cluster.optimises_by_trades || (cluster.trades_converged && cluster.all_paused)) {
    return StoppedFor(Reason::kQuantumTooCoarse, {.numbers = {cluster.quantum}});
  }
  if (cluster.all_stalled) return StoppedFor(Reason::kClusterTradesStalled);
  return WaitingFor(Reason::kTrading);
}

bool BoundApplies(const ClusterEvidence& cluster) {
  const bool doubted = FirstDoubt(cluster.reports).has_value();
  if (cluster.coupled) return !doubted && CoupledAwardStands(cluster) && !cluster.device_waiting;
  // While amounts move, the plan is off balance, and its bound is one for another total.
  return cluster.plan.balanced || !doubted;
}

std::string ReasonText(const Termination& termination) {
  const auto& [names, numbers, message] = termination.details;
  switch (termination.reason) {
    case Reason::kNone:
      return "";
    case Reason::kBatteryHeld:
      return "a battery was held to one direction, so the gap may be wider";

    case Reason::kTotalOutOfReach:
      return "the devices' limits cannot meet the total";
    case Reason::kGoalsOutOfReach:
      return "not every goal can be met";
    case Reason::kUnmetWithBatteryHeld:
      return "not everything is met; a battery was held to one direction, so a plan may come "
             "nearer";
    case Reason::kLinkOverloaded:
      return absl::StrFormat(
          "link %s has a capacity of %.10g, but its flows' limits load it with at least %.10g",
          names[0], numbers[0], numbers[1]);
    case Reason::kFlowStarved:
      return absl::StrCat("the links of flow ", names[0],
                          " have no room for it, but its log_utility needs some");
    case Reason::kLinksOverloaded:
      return absl::StrCat("no rates within the flows' limits fit all of these links:",
                          FirstFew(names));
    case Reason::kSetsDisjoint:
      return "the sets do not intersect";
    case Reason::kSetsDisjointNearby:
      return absl::StrFormat("the sets do not intersect within %.0e of this point", numbers[0]);

    case Reason::kInterrupted:
      return "interrupted";
    case Reason::kTimeLimit:
      return "the time limit was reached";
    case Reason::kStepLimit:
      return "the step limit was reached";
    case Reason::kClusterStepLimit:
      return "max_steps was reached";

    case Reason::kDiverged:
      return "the steps have diverged; scale the features, raise l2, or use auto";
    case Reason::kRoundingLeftGap:
      return "rounding keeps the gap above the tolerance; raise it, or change the units";
    case Reason::kClearingLeftGap:
      return "the clearing could not close the gap; raise the tolerance";
    case Reason::kUniformTradesStalled:
      return "trades have stalled short of the optimum; a larger tau, a denser topology or the "
             "method auto gets further";
    case Reason::kWeightedTradesStalled:
      return "trades have stalled short of the optimum; uniform probabilities, a larger tau, a "
             "denser topology or the method auto gets further";
    case Reason::kTradesDisconnected:
      return absl::StrCat("trades have stalled, since ", message);
    case Reason::kBaselineStalled:
      return "the steps have stalled short of the optimum; the method auto gets further";
    case Reason::kPrecisionExhausted:
      return "progress ended short of the tolerance, at the limit of floating-point precision";
    case Reason::kSamplingNoise:
      return "progress ended short of the tolerance, in the noise of the draws";
    case Reason::kPricesStalled:
      return "the prices have stopped improving";
    case Reason::kPointStalled:
      return "the point has stopped improving";
    case Reason::kPointTooSlow:
      return absl::StrFormat(
          "the cost is still %.1g from the dual value, and closes too slowly; the sets may only "
          "touch",
          numbers[0]);
    case Reason::kUnbounded:
      return "the problem is unbounded: some agents would trade without end";
    case Reason::kOutOfLedgerRange:
      return "the best plan is out of the ledger's range; it needs a larger quantum";
    case Reason::kFallbacksDoNotFit:
      return "the agents' fallbacks and minimums do not all fit under the total";
    case Reason::kQuantumTooCoarse:
      return absl::StrFormat("a quantum of %g is too coarse for the tolerance", numbers[0]);
    case Reason::kClusterTradesStalled:
      return "trades have stalled; the method auto gets past that";

    case Reason::kAgentsExpected:
      return absl::StrCat("waiting for ", FirstAndCount(names), " to check in or be released");
    case Reason::kFoundingBlocked:
      return message;
    case Reason::kFounding:
      return "taking over the agents' holdings";
    case Reason::kNoAgents:
      return "there are no agents";
    case Reason::kAgentInTrouble:
      return absl::StrCat(names[0], ": ", message);
    case Reason::kAgentsSilent:
      return absl::StrCat("no word from ", FirstAndCount(names),
                          "; release those that are gone for good");
    case Reason::kHorizonMoving:
      return "the horizon is moving on";
    case Reason::kChangeUnderWay:
      return "a change of members or of the total is under way";
    case Reason::kTrading:
      return "the agents are trading";
    case Reason::kClearingDue:
      return "a clearing is due";
    case Reason::kNoCommonClearing:
      return "the agents have not all cleared together";
    case Reason::kAwaitingLease:
      return "an agent waits for its lease";
  }
  FailCheck(__FILE__, __LINE__, "the reason is one of the enumerators");
}

}  // namespace evenkeel::math
