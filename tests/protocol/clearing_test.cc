// What a cluster does without faults.

#include "absl/strings/str_cat.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::ElementsAre;

TEST(Clearing, ReachesTheOptimumAndFallsQuiet) {
  TestCluster cluster(kFourOnALine);
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
  EXPECT_NEAR(cluster.Status().result().price(0), 20, 1e-9);
  const int lines = cluster.Seen("");
  cluster.RunTo(60);
  EXPECT_EQ(cluster.Seen(""), lines);
}

TEST(Clearing, PassesAmountsThroughAgentsAtTheirLimits) {
  TestCluster cluster(R"(
total: 100
topology: line
agents:
  - {name: cheap, generator: {max: 100, cost: {linear: 1}}}
  - {name: fixed, generator: {min: 5, max: 5}}
  - {name: dear, generator: {max: 100, cost: {linear: 9}}})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Setpoints(), About({95, 5, 0}));
}

TEST(Clearing, StartsAsManyDevicesAsAScarceCapAllows) {
  TestCluster cluster(R"(
total: 13
sense: at_most
agents:
  - {name: a, share: &car {min: 6, max: 16, cost: {log_utility: 1}}}
  - {name: b, share: *car}
  - {name: c, share: *car})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_SHORTFALL, ""));
  EXPECT_NEAR(cluster.Status().result().shortfall(0), -5, 1e-9);
  EXPECT_EQ(std::ranges::count(cluster.Setpoints(), -1), 1);
}

TEST(Clearing, FitsMinimumsThatAreNoWholeQuanta) {
  TestCluster cluster(R"(
total: 0.6
sense: at_most
agents:
  - {name: a, share: {min: 0.1, max: 1, cost: {log_utility: 1}}}
  - {name: b, share: {min: 0.2, max: 1, cost: {log_utility: 1}}}
  - {name: c, share: {min: 0.3, max: 1, cost: {log_utility: 1}}})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({0.1, 0.2, 0.3}));
}

TEST(Clearing, DoesNotCallACoarsePlanOptimal) {
  TestCluster cluster(absl::StrCat(kFourOnALine, "quantum: 3"));
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "too coarse"));
}

TEST(Clearing, DoesNotHideASmallPeriodBehindALargeOne) {
  TestCluster cluster(R"(
periods: 2
total: [1.0e+9, 1.0e-4]
agents:
  - {name: a, generator: {cost: {quadratic: [1.0e-18, 1.0e+8]}}}
  - {name: b, generator: {cost: {quadratic: [2.0e-18, 3.0e+8]}}})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "too coarse"));
}

TEST(Clearing, MeetsANegativeCap) {
  TestCluster cluster(R"(
total: -5
sense: at_most
agents:
  - {name: sun, share: {min: -8, max: 0}}
  - {name: car, share: {min: 1, max: 16, cost: {log_utility: 1}}})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({-8, 3}));
}

TEST(Clearing, SaysThatAProblemIsUnbounded) {
  // No reader sees all the device files, so the limit is missing only from the buyer's own.
  const auto without_minimum = [](agent::AgentOptions options, const runtime::Records& records,
                                  runtime::Time now) {
    if (options.agent.has_share()) options.agent.mutable_share()->clear_min();
    return agent::MakeAgent(std::move(options), records, now);
  };
  TestCluster cluster(R"(
total: 1
agents:
  - {name: seller, generator: {cost: {linear: 1}}}
  - {name: buyer, share: {min: -9, max: 0, cost: {linear: 2}}})",
                      "", without_minimum);
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "unbounded"));
}

TEST(Clearing, RefusesAmountsBeyondTheLedger) {
  TestCluster cluster(R"(
total: 1
quantum: 1.0e-15
agents:
  - {name: seller, generator: {max: 1.0e+9, cost: {linear: 1}}}
  - {name: buyer, share: {min: -1.0e+9, max: 1, cost: {linear: 2}}})");
  cluster.RunTo(1);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "range"));
}

TEST(Trades, ReachTheOptimumUnderBothSamplings) {
  for (const char* options : {"tau: 2", "tau: 3", "sampling: oracle", "sampling: oracle\ntau: 4"}) {
    TestCluster cluster(absl::StrCat(kFourOnALine, "method: rcd\n", options));
    cluster.RunTo(5);
    EXPECT_THAT(cluster.Status(), IsOptimal()) << options;
    EXPECT_EQ(cluster.Seen("settlement "), 0) << "a clearing paid what trades should have";
    const int trades = cluster.Seen("deal");
    EXPECT_GT(trades, 0);
    cluster.RunTo(20);
    EXPECT_EQ(cluster.Seen("deal"), trades);
  }
}

TEST(Trades, ReportAStall) {
  TestCluster cluster(R"(
total: 105
method: rcd
topology: line
agents:
  - {name: cheap, generator: {max: 100, cost: {linear: 1}}}
  - {name: full, generator: {min: 35, max: 35}}
  - {name: dear, generator: {max: 100, cost: {linear: 9}}})");
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "stalled"));
}

TEST(Trades, StopAtMaxSteps) {
  TestCluster cluster(absl::StrCat(kFourOnALine, "max_steps: 0"));
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_STOPPED, "max_steps"));
  EXPECT_THAT(cluster.Setpoints(), ElementsAre(15, 15, 15, 15));
}

TEST(Trades, GoOnByTheAgentsOwnClocksWhenTheOracleDies) {
  TestCluster cluster(absl::StrCat(kFourOnALine, "method: rcd\nsampling: oracle"),
                      "faults {kind: KIND_KILL at: 0.012 duration: 99 coordinator: true}");
  cluster.RunTo(0.12);
  EXPECT_THAT(cluster.Setpoints(), testing::Not(About({10, 10, 20, 20})));
  cluster.RunTo(10);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Messages, NeverCarryADeviceToTheCoordinator) {
  std::string reports;
  TestCluster cluster(
      R"(
total: 10
agents:
  - {name: a, generator: {max: 77.125, cost: {quadratic: 0.40625, linear: 3.140625}}}
  - {name: b, generator: {max: 20, cost: {quadratic: 1}}})",
      "", [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        return Tapped(agent::MakeAgent(std::move(options), records, now),
                      {.outbound = [&](runtime::Effects& effects, runtime::Time) {
                        for (const runtime::Outgoing& sent : effects.sends) {
                          if (sent.envelope.has_report()) reports += sent.envelope.DebugString();
                        }
                      }});
      });
  cluster.RunTo(1);
  EXPECT_THAT(reports, testing::HasSubstr("cost:"));
  EXPECT_THAT(reports, testing::Not(testing::ContainsRegex("77\\.125|0\\.40625|3\\.140625")));
}

}  // namespace
}  // namespace evenkeel::sim
