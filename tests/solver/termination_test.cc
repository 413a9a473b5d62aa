// Each rule of solver/termination.h, with the reason that it gives and that reason's text.

#include "solver/termination.h"

#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace evenkeel::math {
namespace {

using Clearing = ClusterEvidence::Clearing;

constexpr std::optional<Outcome> kNoOutcome;
constexpr double kEndless = std::numeric_limits<double>::infinity();

MATCHER_P3(Is, outcome, reason, text, "") {
  *result_listener << "whose outcome is " << (arg.outcome ? static_cast<int>(*arg.outcome) : -1)
                   << ", with reason " << static_cast<int>(arg.reason) << ": " << ReasonText(arg);
  return arg.outcome == outcome && arg.reason == reason && ReasonText(arg) == text;
}
auto IsOptimal() { return Is(Outcome::kOptimal, Reason::kNone, ""); }
auto GoesOn() { return Is(kNoOutcome, Reason::kNone, ""); }
auto IsShortfall(Reason reason, const std::string& text) {
  return Is(Outcome::kShortfall, reason, text);
}
auto IsStopped(Reason reason, const std::string& text) {
  return Is(Outcome::kStopped, reason, text);
}
auto Waits(Reason reason, const std::string& text) { return Is(kNoOutcome, reason, text); }

AnswerEvidence WithError(double error) { return {.error = error, .tolerance = 1e-6}; }
AnswerEvidence GapClosed() { return WithError(0); }
AnswerEvidence GapOpen() { return WithError(1e-3); }

Termination AfterStall(const Stall& stall) { return Decide(GapOpen(), {.stall = stall}); }

TEST(RelativeGap, IsAbsoluteForSmallObjectivesAndNeverNegative) {
  EXPECT_EQ(RelativeGap(200, 150), 0.25);
  EXPECT_EQ(RelativeGap(-200, -250), 0.25);
  EXPECT_EQ(RelativeGap(0.5, 0.25), 0.25);
  EXPECT_EQ(RelativeGap(1, 2), 0);
  EXPECT_EQ(RelativeGap(1, -kEndless), kEndless);
  EXPECT_EQ(RelativeGap(kEndless, 0), kEndless);
}

TEST(Decide, CallsAnErrorUpToTheToleranceOptimal) {
  EXPECT_THAT(Decide(WithError(1e-6)), IsOptimal());
  EXPECT_THAT(Decide(WithError(std::nextafter(1e-6, 1))), GoesOn());
  EXPECT_THAT(Decide(WithError(std::nan(""))), GoesOn());
  EXPECT_THAT(Decide({.tolerance = kEndless}), GoesOn());
}

TEST(Decide, CallsTheCheapestPlanThatFallsShortAShortfall) {
  AnswerEvidence plan = GapClosed();
  plan.goals_met = false;
  EXPECT_THAT(Decide(plan), IsShortfall(Reason::kGoalsOutOfReach, "not every goal can be met"));
  plan.balanced = false;
  const auto short_of_total =
      IsShortfall(Reason::kTotalOutOfReach, "the devices' limits cannot meet the total");
  EXPECT_THAT(Decide(plan), short_of_total);
  plan.goals_met = true;
  EXPECT_THAT(Decide(plan), short_of_total);
  plan.error = 1e-3;
  EXPECT_THAT(Decide(plan), GoesOn());
}

TEST(Decide, CallsThePlanOfHeldBatteriesNearOptimalUnlessTheTrueGapCloses) {
  AnswerEvidence plan = GapOpen();
  plan.held_gap = 1e-5;
  EXPECT_THAT(Decide(plan), GoesOn());
  plan.held_gap = 1e-6;
  EXPECT_THAT(Decide(plan), Is(Outcome::kNearOptimal, Reason::kBatteryHeld,
                               "a battery was held to one direction, so the gap may be wider"));
  plan.error = 0;
  EXPECT_THAT(Decide(plan), IsOptimal());
}

TEST(Decide, QualifiesAShortfallIfABatteryWasHeld) {
  const auto qualified = IsShortfall(
      Reason::kUnmetWithBatteryHeld,
      "not everything is met; a battery was held to one direction, so a plan may come nearer");
  EXPECT_THAT(Decide({.error = 1, .balanced = false, .held_gap = 0}), qualified);
  EXPECT_THAT(Decide({.error = 0, .goals_met = false, .held_gap = 1}), qualified);
}

TEST(Decide, TakesOnlyOptimalFromAClearingThatDidNotConverge) {
  EXPECT_THAT(Decide({.error = 0, .clearing_converged = false}), IsOptimal());
  EXPECT_THAT(Decide({.error = 0, .balanced = false, .clearing_converged = false}), GoesOn());
  EXPECT_THAT(Decide({.error = 1, .clearing_converged = false, .held_gap = 0}), GoesOn());
}

TEST(Decide, CallsEachProofOfInfeasibilityAShortfall) {
  EXPECT_THAT(Decide({.infeasibility = OverloadedLink{"\"a\"", 2, 2.000000001}}),
              IsShortfall(Reason::kLinkOverloaded,
                          "link \"a\" has a capacity of 2, but its flows' limits load it with at "
                          "least 2.000000001"));
  EXPECT_THAT(
      Decide({.infeasibility = StarvedFlow{"\"f\""}}),
      IsShortfall(Reason::kFlowStarved,
                  "the links of flow \"f\" have no room for it, but its log_utility needs some"));
  EXPECT_THAT(Decide({.infeasibility = DisjointSets{}}),
              IsShortfall(Reason::kSetsDisjoint, "the sets do not intersect"));
  EXPECT_THAT(Decide({.infeasibility = DisjointSets{1e9}}),
              IsShortfall(Reason::kSetsDisjointNearby,
                          "the sets do not intersect within 1e+09 of this point"));
}

TEST(Decide, NamesAtMostFiveOverloadedLinks) {
  const std::string text =
      "no rates within the flows' limits fit all of these links: a, b, c, d, e";
  OverloadedLinks links = {{"a", "b", "c", "d", "e"}};
  EXPECT_THAT(Decide({.infeasibility = links}), IsShortfall(Reason::kLinksOverloaded, text));
  links.names.emplace_back("f");
  EXPECT_THAT(Decide({.infeasibility = links}),
              IsShortfall(Reason::kLinksOverloaded, text + " and more"));
}

// Sets that are apart by less than the tolerance count as meeting.
TEST(Decide, PrefersAnAnswerWithinTheToleranceToAProofOfInfeasibility) {
  EXPECT_THAT(Decide({.error = 0, .infeasibility = DisjointSets{}}), IsOptimal());
}

TEST(Decide, TrustsNoErrorOfAMethodThatHasDiverged) {
  EXPECT_THAT(Decide({.error = 0, .diverged = true}),
              IsStopped(Reason::kDiverged,
                        "the steps have diverged; scale the features, raise l2, or use auto"));
}

TEST(Decide, RanksAProofThenTheCallerThenAStallThenTheStepLimit) {
  RunEvidence run = {StopRequest::kInterrupt, Stall{Algorithm::kLinkPricing}, true};
  EXPECT_THAT(Decide(GapClosed(), run), IsOptimal());
  EXPECT_EQ(Decide({.error = 0, .balanced = false}, run).outcome, Outcome::kShortfall);
  EXPECT_THAT(Decide(GapOpen(), run), IsStopped(Reason::kInterrupted, "interrupted"));
  run.stop_request = StopRequest::kTimeLimit;
  EXPECT_THAT(Decide(GapOpen(), run), IsStopped(Reason::kTimeLimit, "the time limit was reached"));
  run.stop_request = StopRequest::kNone;
  EXPECT_THAT(Decide(GapOpen(), run),
              IsStopped(Reason::kPricesStalled, "the prices have stopped improving"));
  run.stall.reset();
  EXPECT_THAT(Decide(GapOpen(), run), IsStopped(Reason::kStepLimit, "the step limit was reached"));
  run.out_of_steps = false;
  EXPECT_THAT(Decide(GapOpen(), run), GoesOn());
}

TEST(Decide, WaitsForAProvisionalErrorOnlyWhileTheRunCanGoOn) {
  AnswerEvidence fit = GapClosed();
  fit.provisional = true;
  EXPECT_THAT(Decide(fit), GoesOn());
  EXPECT_THAT(Decide(fit, {.stop_request = StopRequest::kTimeLimit}), IsOptimal());
  EXPECT_THAT(Decide(fit, {.out_of_steps = true}),
              Is(Outcome::kOptimal, Reason::kStepLimit, "the step limit was reached"));
  fit.error = 1;
  EXPECT_EQ(Decide(fit, {.out_of_steps = true}).outcome, Outcome::kStopped);
}

TEST(Decide, ExplainsTheStallOfEachMethodForAnAllocation) {
  EXPECT_THAT(
      AfterStall({Algorithm::kPriceClearing}),
      IsStopped(Reason::kRoundingLeftGap,
                "rounding keeps the gap above the tolerance; raise it, or change the units"));
  EXPECT_THAT(AfterStall({Algorithm::kInteriorClearing}),
              IsStopped(Reason::kClearingLeftGap,
                        "the clearing could not close the gap; raise the tolerance"));
  EXPECT_THAT(
      AfterStall({Algorithm::kBaseline}),
      IsStopped(Reason::kBaselineStalled,
                "the steps have stalled short of the optimum; the method auto gets further"));
  Stall trades = {Algorithm::kTrades};
  EXPECT_THAT(AfterStall(trades),
              IsStopped(Reason::kUniformTradesStalled,
                        "trades have stalled short of the optimum; a larger tau, a denser topology "
                        "or the method auto gets further"));
  trades.uniform_probabilities = false;
  EXPECT_THAT(AfterStall(trades),
              IsStopped(Reason::kWeightedTradesStalled,
                        "trades have stalled short of the optimum; uniform probabilities, a larger "
                        "tau, a denser topology or the method auto gets further"));
  trades.disconnection = "no group has a";
  EXPECT_THAT(AfterStall(trades),
              IsStopped(Reason::kTradesDisconnected, "trades have stalled, since no group has a"));
}

TEST(Decide, ExplainsTheStallOfAFitOrAProjection) {
  EXPECT_THAT(
      AfterStall({Algorithm::kDescent}),
      IsStopped(Reason::kPrecisionExhausted,
                "progress ended short of the tolerance, at the limit of floating-point precision"));
  EXPECT_THAT(AfterStall({Algorithm::kStochasticDescent}),
              IsStopped(Reason::kSamplingNoise,
                        "progress ended short of the tolerance, in the noise of the draws"));
  EXPECT_THAT(AfterStall({Algorithm::kProjection}),
              IsStopped(Reason::kPointStalled, "the point has stopped improving"));
  EXPECT_THAT(AfterStall({.algorithm = Algorithm::kProjection, .slow_gap = 0.0021}),
              IsStopped(Reason::kPointTooSlow,
                        "the cost is still 0.002 from the dual value, and closes too slowly; the "
                        "sets may only touch"));
}

// A cluster at rest, whose plan is proven optimal.
ClusterEvidence OptimalCluster() {
  return {.plan = GapClosed(), .clearing = Clearing::kBalanced, .quantum = 0.5};
}

// A cluster whose trades have not yet closed the gap.
ClusterEvidence TradingCluster() {
  ClusterEvidence cluster = OptimalCluster();
  cluster.plan = GapOpen();
  cluster.optimises_by_trades = true;
  return cluster;
}

TEST(DecideCluster, WithholdsTheOutcomeForEachDoubtAndNamesTheGravest) {
  for (const bool coupled : {false, true}) {
    ClusterEvidence cluster = OptimalCluster();
    cluster.coupled = coupled;
    EXPECT_THAT(DecideCluster(cluster), IsOptimal());
    ReportEvidence& reports = cluster.reports;
    // Each doubt is tried alone, and then on top of all lesser ones.
    const auto expect = [&](const std::function<void(ReportEvidence&)>& raise, Reason reason,
                            const std::string& text) {
      ClusterEvidence alone = cluster;
      raise(alone.reports = {});
      EXPECT_THAT(DecideCluster(alone), Waits(reason, text));
      raise(reports);
      EXPECT_THAT(DecideCluster(cluster), Waits(reason, text));
    };
    expect([](auto& r) { r.trading = true; }, Reason::kTrading, "the agents are trading");
    expect([](auto& r) { r.changing = true; }, Reason::kChangeUnderWay,
           "a change of members or of the total is under way");
    expect([](auto& r) { r.horizon_lags = true; }, Reason::kHorizonMoving,
           "the horizon is moving on");
    expect(
        [](auto& r) {
          r.silent = std::vector<std::string>{"a", "b", "c"};
        },
        Reason::kAgentsSilent, "no word from a and 2 more; release those that are gone for good");
    expect(
        [](auto& r) {
          r.trouble = ReportEvidence::Trouble{"a", "its disk is full"};
        },
        Reason::kAgentInTrouble, "a: its disk is full");
    expect([](auto& r) { r.no_members = true; }, Reason::kNoAgents, "there are no agents");
    expect([](auto& r) { r.founding = true; }, Reason::kFounding,
           "taking over the agents' holdings");
    expect([](auto& r) { r.founding_obstacle = "cannot take over"; }, Reason::kFoundingBlocked,
           "cannot take over");
    expect([](auto& r) { r.expected.emplace_back("a"); }, Reason::kAgentsExpected,
           "waiting for a to check in or be released");
  }
}

TEST(DecideCluster, CountsADoubtEvenIfItHasNoWords) {
  ClusterEvidence cluster = OptimalCluster();
  cluster.reports.founding_obstacle = "";
  EXPECT_EQ(DecideCluster(cluster).outcome, kNoOutcome);
}

TEST(DecideCluster, NeedsOneClearingOfAllThatStillStands) {
  ClusterEvidence cluster = OptimalCluster();
  cluster.clearing = Clearing::kNone;
  EXPECT_THAT(DecideCluster(cluster),
              Waits(Reason::kNoCommonClearing, "the agents have not all cleared together"));
  cluster.clearing_due = true;
  for (const Clearing clearing : {Clearing::kBalanced, Clearing::kUnbounded}) {
    for (const bool coupled : {false, true}) {
      cluster.clearing = clearing;
      cluster.coupled = coupled;
      EXPECT_THAT(DecideCluster(cluster), Waits(Reason::kClearingDue, "a clearing is due"));
    }
  }
}

TEST(DecideCluster, WaitsUntilEveryDeviceFollowsItsPlan) {
  for (const bool coupled : {false, true}) {
    ClusterEvidence cluster = OptimalCluster();
    cluster.coupled = coupled;
    cluster.device_waiting = cluster.has_leases = true;
    EXPECT_THAT(DecideCluster(cluster),
                Waits(Reason::kAwaitingLease, "an agent waits for its lease"));
  }
}

TEST(DecideCluster, CallsAPlanAShortfallOnlyIfTheClearingFoundOne) {
  ClusterEvidence cluster = TradingCluster();
  cluster.plan = {.error = 0, .balanced = false};
  EXPECT_THAT(DecideCluster(cluster), Waits(Reason::kTrading, "the agents are trading"));
  cluster.clearing = Clearing::kShortfall;
  cluster.reserves_fallbacks = true;
  EXPECT_THAT(DecideCluster(cluster),
              IsShortfall(Reason::kTotalOutOfReach, "the devices' limits cannot meet the total"));
  cluster.plan = GapOpen();
  EXPECT_THAT(DecideCluster(cluster),
              IsStopped(Reason::kFallbacksDoNotFit,
                        "the agents' fallbacks and minimums do not all fit under the total"));
  cluster.reserves_fallbacks = false;
  EXPECT_EQ(DecideCluster(cluster).outcome, kNoOutcome);
}

TEST(DecideCluster, StopsIfTheClearingHadNoAwardToPay) {
  ClusterEvidence cluster = TradingCluster();
  cluster.clearing = Clearing::kUnbounded;
  EXPECT_THAT(DecideCluster(cluster),
              IsStopped(Reason::kUnbounded,
                        "the problem is unbounded: some agents would trade without end"));
  const auto out_of_range =
      IsStopped(Reason::kOutOfLedgerRange,
                "the best plan is out of the ledger's range; it needs a larger quantum");
  cluster.clearing = Clearing::kOutOfRange;
  EXPECT_THAT(DecideCluster(cluster), out_of_range);
  cluster.coupled = true;
  cluster.plan = GapClosed();
  EXPECT_THAT(DecideCluster(cluster), out_of_range);
}

TEST(DecideCluster, StopsAtTheStepLimitOnceAllHavePaused) {
  ClusterEvidence cluster = TradingCluster();
  cluster.out_of_steps = true;
  EXPECT_EQ(DecideCluster(cluster).outcome, kNoOutcome);
  cluster.all_paused = true;
  EXPECT_THAT(DecideCluster(cluster),
              IsStopped(Reason::kClusterStepLimit, "max_steps was reached"));
  cluster.plan = GapClosed();
  EXPECT_THAT(DecideCluster(cluster), IsOptimal());
}

TEST(DecideCluster, BlamesTheQuantumOnceTheMethodHasDoneAllThatItCan) {
  const auto too_coarse =
      IsStopped(Reason::kQuantumTooCoarse, "a quantum of 0.5 is too coarse for the tolerance");
  ClusterEvidence cluster = TradingCluster();
  cluster.optimises_by_trades = false;
  EXPECT_THAT(DecideCluster(cluster), too_coarse);
  cluster.optimises_by_trades = cluster.trades_converged = true;
  EXPECT_EQ(DecideCluster(cluster).outcome, kNoOutcome);
  cluster.all_paused = cluster.all_stalled = true;
  EXPECT_THAT(DecideCluster(cluster), too_coarse);
  cluster.trades_converged = false;
  EXPECT_THAT(DecideCluster(cluster),
              IsStopped(Reason::kClusterTradesStalled,
                        "trades have stalled; the method auto gets past that"));
}

TEST(DecideCluster, TakesTheOutcomeOfCoupledPeriodsFromTheProofAlone) {
  ClusterEvidence cluster = TradingCluster();
  cluster.coupled = true;
  EXPECT_EQ(DecideCluster(cluster).reason, Reason::kClearingLeftGap);
  cluster.plan.held_gap = 0;
  EXPECT_EQ(DecideCluster(cluster).outcome, Outcome::kNearOptimal);
  cluster.plan = {.error = 0, .goals_met = false};
  EXPECT_EQ(DecideCluster(cluster).reason, Reason::kGoalsOutOfReach);
}

TEST(BoundApplies, ToAPriceUnlessAnImbalanceMayBeInFlight) {
  ClusterEvidence cluster = TradingCluster();
  cluster.reports.trading = true;
  EXPECT_TRUE(BoundApplies(cluster));
  cluster.plan.balanced = false;
  EXPECT_FALSE(BoundApplies(cluster));
  cluster.reports.trading = false;
  EXPECT_TRUE(BoundApplies(cluster));
}

TEST(BoundApplies, ToAProofOnlyWhileTheClusterRunsItsAward) {
  const auto applies_after = [](const std::function<void(ClusterEvidence&)>& change) {
    ClusterEvidence cluster = OptimalCluster();
    cluster.coupled = true;
    change(cluster);
    return BoundApplies(cluster);
  };
  EXPECT_TRUE(applies_after([](auto& /*cluster*/) {}));
  EXPECT_FALSE(applies_after([](auto& cluster) { cluster.reports.trading = true; }));
  EXPECT_FALSE(applies_after([](auto& cluster) { cluster.clearing_due = true; }));
  EXPECT_FALSE(applies_after([](auto& cluster) { cluster.device_waiting = true; }));
  EXPECT_FALSE(applies_after([](auto& cluster) { cluster.clearing = Clearing::kOutOfRange; }));
}

}  // namespace
}  // namespace evenkeel::math
