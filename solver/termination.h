// Decides whether a run has ended, with which outcome, and for which reason. No other file chooses
// an Outcome.
//
// A method measures, and this module decides. The method fills in plain structs of *evidence*:
// AnswerEvidence about its best answer so far, and RunEvidence about what keeps it from going on.
// Decide() applies the same rules to every method and every kind of problem, whether it runs in one
// process or on a team of agents. The coordinator of an allocation sees its plan only through
// reports, so it fills in ClusterEvidence, and DecideCluster() adds the rules for those.
//
// The division follows termination.h of PDLP in OR-Tools.

#ifndef EVENKEEL_SOLVER_TERMINATION_H_
#define EVENKEEL_SOLVER_TERMINATION_H_

#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "solver/progress.h"

namespace evenkeel::math {

enum class Outcome {
  // The answer meets every constraint, and its error is within the tolerance.
  kOptimal,
  // The plan meets every constraint, but is proven cheapest only among the plans in which batteries
  // keep the directions that the clearing held them to.
  kNearOptimal,
  // No answer meets every constraint. An allocation then gives the cheapest plan that comes
  // nearest.
  kShortfall,
  // The run ended without proving any of the above.
  kStopped,
};

// Why the outcome is not kOptimal, or why there is none yet. ReasonText() has the words for each.
enum class Reason {
  // The answer is optimal, or a method is at work with nothing in its way.
  kNone,

  // With kNearOptimal.
  kBatteryHeld,

  // With kShortfall.
  kTotalOutOfReach,
  kGoalsOutOfReach,
  kUnmetWithBatteryHeld,
  kLinkOverloaded,
  kFlowStarved,
  kLinksOverloaded,
  kSetsDisjoint,
  kSetsDisjointNearby,

  // With kStopped, because of a limit that the user set.
  kInterrupted,
  kTimeLimit,
  kStepLimit,
  kClusterStepLimit,

  // With kStopped, because the method can get no further.
  kDiverged,
  kRoundingLeftGap,
  kClearingLeftGap,
  kUniformTradesStalled,
  kWeightedTradesStalled,
  kTradesDisconnected,
  kBaselineStalled,
  kPrecisionExhausted,
  kSamplingNoise,
  kPricesStalled,
  kPointStalled,
  kPointTooSlow,
  kUnbounded,
  kOutOfLedgerRange,
  kFallbacksDoNotFit,
  kQuantumTooCoarse,
  kClusterTradesStalled,

  // Without an outcome: what a cluster is waiting for.
  kAgentsExpected,
  kFoundingBlocked,
  kFounding,
  kNoAgents,
  kAgentInTrouble,
  kAgentsSilent,
  kHorizonMoving,
  kChangeUnderWay,
  kTrading,
  kClearingDue,
  kNoCommonClearing,
  kAwaitingLease,
};

// A decision. Each solver's answer derives from it, so that all are read in the same way.
//
// Here and in the evidence, a name is given as it is to be printed, with its quotation marks. The
// SDK's archive contains this module, but not the code that makes a name safe to print.
struct Termination {
  // What the reason's text mentions. Most reasons use none of it.
  struct Details {
    std::vector<std::string> names;
    std::vector<double> numbers;
    std::string message;
  };

  // Replaces the decision in an answer, and leaves the rest of the answer as it is.
  void SetTermination(Termination decision) { *this = std::move(decision); }

  // Absent while the run should go on.
  std::optional<Outcome> outcome;
  Reason reason = Reason::kNone;
  Details details;
};

// The reason in the words that users see.
std::string ReasonText(const Termination& termination);

// The error to which the tolerance usually applies: (objective - bound) / max(1, |objective|). It
// is never negative, and it is infinite where the quotient is not a number.
double RelativeGap(double objective, double bound);

// Proofs that a network or a projection has no feasible answer at all.

// The least rates that the flows' limits allow already exceed this link's capacity.
struct OverloadedLink {
  std::string name;
  double capacity = 0;
  double least_load = 0;
};
// This flow has a log utility and so needs a positive rate, but its links have no room left.
struct StarvedFlow {
  std::string name;
};
// No rates fit these links all at once. The link that weighs most in the proof comes first.
struct OverloadedLinks {
  std::vector<std::string> names;
};
// The sets have no common point.
struct DisjointSets {
  // For unbounded sets the proof reaches only this many times the problem's size.
  std::optional<double> reach;
};
using Infeasibility = std::variant<OverloadedLink, StarvedFlow, OverloadedLinks, DisjointSets>;

// What a method has measured of its best answer. The default proves nothing.
struct AnswerEvidence {
  // The relative gap to a proven bound, or the residual where the problem has no bound. Absent if
  // there is no answer yet, or nothing to measure it against.
  std::optional<double> error;
  double tolerance = 0;
  // Whether the method wants one more step to confirm a small error. If it cannot take that step,
  // the error counts as it is.
  bool provisional = false;
  // Whether the objective has stopped being a finite number.
  bool diverged = false;
  std::optional<Infeasibility> infeasibility;

  // The rest concerns allocations, whose plans may fall short. Their `error` is then measured
  // against the plans that fall short by no more.

  // Whether the plan uses the total in every period, and whether it meets every device's goals.
  bool balanced = true;
  bool goals_met = true;
  // Whether the clearing that gave the bound converged, and so found how near a plan can come.
  bool clearing_converged = true;
  // Present if that clearing held a battery to one direction: the relative gap between the plan's
  // cost and that of the best plan under the same restriction.
  std::optional<double> held_gap;
};

// The methods, as far as they stall in different ways.
enum class Algorithm {
  // Allocations. A clearing runs once, so it has stalled if it ends without a proof.
  kPriceClearing,
  kInteriorClearing,
  kTrades,
  kBaseline,
  // Fits. The steps of kStochasticDescent carry the noise of their draws, even at the optimum.
  kDescent,
  kStochasticDescent,
  // Networks and projections.
  kLinkPricing,
  kProjection,
};

// A method's finding that more steps would not bring its error within the tolerance.
struct Stall {
  Algorithm algorithm = Algorithm::kDescent;
  // For kTrades: whether all groups are equally likely to be drawn.
  bool uniform_probabilities = true;
  // For kTrades: present if the groups that can be drawn do not connect all agents, and says how.
  std::optional<std::string> disconnection;
  // For kProjection: present if this gap is still closing, but too slowly to wait for.
  std::optional<double> slow_gap;
};

// What keeps a method from going on. If several things do, the first of them is the reason. A
// method need not look for the others once it has found one. The default lets the run go on.
struct RunEvidence {
  StopRequest stop_request = StopRequest::kNone;
  std::optional<Stall> stall;
  bool out_of_steps = false;
};

// Whatever `answer` proves is the outcome, even if the run was cut short. If it proves nothing, the
// outcome is kStopped if `run` cannot go on, and absent if it can.
Termination Decide(const AnswerEvidence& answer, const RunEvidence& run = {});

// Whether the latest reports of a cluster's members describe one plan of all agents at one time.
// Each field that is not at its default is a *doubt*. The first doubt is the reason, and while
// there is any, the cluster has no outcome.
struct ReportEvidence {
  struct Trouble {
    std::string agent;
    std::string message;
  };

  // The agents that should be members, but have not checked in.
  std::vector<std::string> expected;
  // Why the ledger cannot be founded, although all agents are there.
  std::optional<std::string> founding_obstacle;
  bool founding = false;
  bool no_members = false;
  // A member that cannot take part, and why.
  std::optional<Trouble> trouble;
  // The members that have not been heard for too long.
  std::vector<std::string> silent;
  // Whether the ledger's horizon may be behind the clock.
  bool horizon_lags = false;
  // Whether a report is missing or out of date, or the members or the total are being changed.
  bool changing = false;
  // Whether a member is in a trade or a clearing, or an amount is in flight.
  bool trading = false;
};

// What the coordinator of an allocation knows at one instant.
struct ClusterEvidence {
  // What the last clearing found. It is kNone unless all members, and no others, took part in it.
  enum class Clearing { kNone, kBalanced, kShortfall, kUnbounded, kOutOfRange };

  ReportEvidence reports;
  // About the plan that the reports add up to.
  AnswerEvidence plan;

  Clearing clearing = Clearing::kNone;
  // Whether that clearing was one of coupled periods, so that `plan` rests on its proof and not on
  // the members' own terms of the bound.
  bool coupled = false;
  // Whether some member is due to start another clearing.
  bool clearing_due = false;

  // Whether some device is not yet following its part of the plan.
  bool device_waiting = false;
  // Whether the members have used up max_steps.
  bool out_of_steps = false;
  // Whether trades have closed the gap, as far as whole quanta show it.
  bool trades_converged = false;
  // Whether every member has paused its trades, and whether every member's trades find no gain.
  bool all_paused = false;
  bool all_stalled = false;

  // From the cluster's terms.

  // Whether trades lead to the optimum. Under the method auto the clearing itself does.
  bool optimises_by_trades = false;
  bool has_leases = false;
  // Whether the total is a cap under which room is kept for each agent's fallback.
  bool reserves_fallbacks = false;
  double quantum = 0;
};

// A cluster keeps running whatever the outcome, so a later decision may differ from this one.
Termination DecideCluster(const ClusterEvidence& cluster);

// Whether the bound behind `cluster.plan` may be shown as a bound for the cluster's problem.
bool BoundApplies(const ClusterEvidence& cluster);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_TERMINATION_H_
