// Joining, leaving, leases, and changes of the roster, on simulated clusters.

#include "absl/strings/str_cat.h"
#include "coordinator/membership/topology.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::ElementsAre;

void SwitchOff(TestCluster& cluster, const std::string& name) {
  cluster.world().checker().FaultsBegan();
  cluster.world().checker().SwitchedOff(name);
  cluster.world().Kill(cluster.world().NodeOf(name));
}

TEST(Membership, AJoinerGetsItsShare) {
  TestCluster cluster(kFourUnderACap, R"(faults {kind: KIND_JOIN at: 2 agents: "d"})");
  cluster.RunTo(1.9);
  EXPECT_THAT(cluster.Setpoints(), About({15, 15, 30, -1}));
  cluster.RunTo(3);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Membership, ReleaseFreesAHoldingAndMendsTheTopology) {
  TestCluster cluster(kFourOnALine, R"(faults {kind: KIND_RELEASE at: 1 duration: 9 agents: "b"})");
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({12, -1, 24, 24}));
  cluster.RunTo(12);
  EXPECT_EQ(cluster.Seen("joining as new"), 1);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Membership, ReleaseRefusesARunningOrUnknownAgent) {
  TestCluster cluster(kFourOnALine);
  cluster.RunTo(1);
  EXPECT_EQ(cluster.world().Release({"a"}).status().code(), absl::StatusCode::kFailedPrecondition);
  SwitchOff(cluster, "a");
  cluster.RunTo(5);
  EXPECT_EQ(cluster.world().Release({"a", "z"}).status().code(), absl::StatusCode::kNotFound);
  EXPECT_EQ(cluster.MemberNamed("a").state(), v1::MemberStatus::STATE_SILENT);
}

TEST(Membership, ADelayedApplicationDoesNotUndoARelease) {
  v1::Envelope application;
  TestCluster cluster(
      kFourOnALine, "",
      [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        const auto keep = [&](runtime::Effects& effects, runtime::Time) {
          for (const runtime::Outgoing& sent : effects.sends) {
            const v1::Envelope& envelope = sent.envelope;
            if (envelope.from() == "a" && envelope.has_report() &&
                envelope.report().ledger() == 0) {
              application = envelope;
            }
          }
        };
        return Tapped(agent::MakeAgent(std::move(options), records, now), {.outbound = keep});
      });
  cluster.RunTo(0.1);
  SwitchOff(cluster, "a");
  for (const char* name : {runtime::kCoordinator, "b"}) {
    SimulatedNode& node = cluster.world().NodeOf(name);
    node.host()->Disconnected(name, "a", application.session(), node.Clock(cluster.world().now()));
  }
  cluster.RunTo(0.5);
  ASSERT_TRUE(cluster.world().Release({"a"}).ok());
  cluster.RunTo(0.6);
  SimulatedNode& coordinator = cluster.world().NodeOf(runtime::kCoordinator);
  coordinator.host()->Deliver(application, coordinator.Clock(cluster.world().now()));
  cluster.RunTo(1);
  EXPECT_EQ(cluster.Status().members_size(), 3);
}

TEST(Membership, SilentNeighboursAreReleasedTogether) {
  TestCluster cluster(kFourUnderACap);
  cluster.RunTo(1);
  SwitchOff(cluster, "a");
  SwitchOff(cluster, "b");
  cluster.RunTo(5);
  EXPECT_THAT(cluster.world().Release({"a"}).value().waiting_for(), ElementsAre("b"));
  cluster.RunTo(9);
  EXPECT_EQ(cluster.MemberNamed("a").state(), v1::MemberStatus::STATE_LEAVING);
  EXPECT_THAT(cluster.Setpoints(), About({-1, -1, 20, 20}));
  EXPECT_THAT(cluster.world().Release({"b"}).value().waiting_for(), ElementsAre());
  cluster.RunTo(10);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({-1, -1, 30, 30}));
}

TEST(Membership, AClusterStartsOnceTheAbsentAreReleased) {
  TestCluster cluster(kFourOnALine, R"(faults {kind: KIND_KILL at: 0 duration: 99 agents: "a"})");
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_WORKING, "waiting for"));
  EXPECT_EQ(cluster.MemberNamed("a").state(), v1::MemberStatus::STATE_EXPECTED);
  ASSERT_TRUE(cluster.world().Release({"a"}).ok());
  cluster.RunTo(6);
  EXPECT_THAT(cluster.Setpoints(), About({-1, 12, 24, 24}));
}

TEST(Leases, ACutOffAgentFallsBackBeforeTheRestIsFreed) {
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 10"),
                      R"(faults {kind: KIND_PARTITION at: 1 duration: 19 agents: "d"})");
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 6}));
  cluster.RunTo(19);
  EXPECT_THAT(cluster.Setpoints(), About({13.5, 13.5, 27, 6}));
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Status().held_back(), ElementsAre(6));
  EXPECT_EQ(cluster.MemberNamed("d").state(), v1::MemberStatus::STATE_RELEASED);
  cluster.RunTo(22);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Leases, AnOperatorFreesTheFallbackToo) {
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 4"));
  cluster.RunTo(1);
  SwitchOff(cluster, "d");
  cluster.RunTo(9);
  ASSERT_TRUE(cluster.world().Release({"d"}).ok());
  cluster.RunTo(10);
  EXPECT_THAT(cluster.Setpoints(), About({15, 15, 30, -1}));
}

TEST(Leases, AReleasedNeighbourCannotVouchForAReleasedAgent) {
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 4"), R"(
    faults {kind: KIND_PARTITION at: 1 duration: 19 agents: ["c", "d"]}
    faults {kind: KIND_RELEASE at: 1 duration: 9 agents: "d"})");
  cluster.RunTo(19);
  EXPECT_EQ(cluster.Seen("d starts"), 2);
  EXPECT_THAT(cluster.Setpoints(), About({27, 27, 6, -1}));
}

TEST(Leases, APausedCoordinatorReleasesNobody) {
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 4"),
                      "faults {kind: KIND_PAUSE at: 1 duration: 9 coordinator: true}");
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), ElementsAre(6, 6, 6, 6));
  cluster.RunTo(12);
  EXPECT_EQ(cluster.Seen("released"), 0);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Leases, AreNotAssumedOfAnAgentThatNeverHeardOfThem) {
  TestCluster cluster(kFourUnderACap,
                      R"(faults {kind: KIND_PARTITION at: 1 duration: 99 agents: "d"})");
  cluster.RunTo(2);
  cluster.world().roster().scenario.set_release_after(4);
  cluster.Restart(runtime::kCoordinator);
  cluster.RunTo(20);
  EXPECT_EQ(cluster.MemberNamed("d").state(), v1::MemberStatus::STATE_SILENT);
}

TEST(ClusterConfig, ALoweredCapComesOutOfWhatRunningAgentsCanSpare) {
  TestCluster cluster(kFourUnderACap, R"(faults {kind: KIND_PAUSE at: 1 duration: 9 agents: "d"})");
  cluster.RunTo(2);
  const int stops = cluster.Seen("has no setpoint");
  cluster.LowerTotal(40);
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), About({6, 6, 8, 20}));
  EXPECT_EQ(cluster.Seen("has no setpoint"), stops);
}

TEST(ClusterConfig, ALoweredCapShowsUntilItIsTradedThrough) {
  TestCluster cluster(kFourUnderACap,
                      R"(faults {kind: KIND_PAUSE at: 1 duration: 9 agents: ["c", "d"]})");
  cluster.RunTo(2);
  cluster.LowerTotal(30);
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), About({-1, -1, 20, 20}));
  EXPECT_TRUE(cluster.Status().over_cap());
  cluster.RunTo(12);
  EXPECT_THAT(cluster.Setpoints(), About({6, 6, 9, 9}));
  EXPECT_FALSE(cluster.Status().over_cap());
}

TEST(ClusterConfig, ACapBelowTheMinimumsStopsDevices) {
  TestCluster cluster(kFourUnderACap);
  cluster.RunTo(1);
  cluster.LowerTotal(13);
  cluster.RunTo(4);
  EXPECT_THAT(cluster.Setpoints(), About({6, 6, -1, -1}));
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_SHORTFALL, ""));
  EXPECT_FALSE(cluster.Status().over_cap());
}

TEST(ClusterConfig, ALoweredCapStillCoversAReleasedFallback) {
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 4"),
                      R"(faults {kind: KIND_PARTITION at: 1 duration: 99 agents: "d"})");
  cluster.RunTo(9);
  cluster.LowerTotal(46);
  cluster.RunTo(12);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 6}));
}

TEST(ClusterConfig, RefusesMorePeriodsThanAMessageHolds) {
  const auto made = coordinator::Coordinator::Make(
      InputOf(absl::StrCat(kFourOnALine, "periods: 35040")), {}, 1, runtime::Time(1));
  EXPECT_THAT(std::string(made.status().message()), testing::StartsWith("periods:"));
}

TEST(ClusterConfig, RefusesAnInputThatChangesWhatHoldingsMean) {
  TestCluster cluster(kFourOnALine);
  cluster.RunTo(1);
  const runtime::Records& records =
      cluster.world().NodeOf(runtime::kCoordinator).RecordsOf(runtime::kCoordinator);
  const auto made =
      coordinator::Coordinator::Make(InputOf(kFourUnderACap), records, 1, runtime::Time(1));
  EXPECT_THAT(std::string(made.status().message()), testing::HasSubstr("sense: differs"));
}

TEST(Topology, JoinsUpTheNeighboursOfAbsentAgentsAndLinksStrangers) {
  const problems::Input input = InputOf(R"(
topology: {edges: [[a, x], [x, y], [y, b], [y, c]]}
agents: [{name: a, generator: {}}, {name: b, generator: {}}, {name: c, generator: {}},
         {name: x, generator: {}}, {name: y, generator: {}}])");
  const math::Graph graph =
      coordinator::LayOut(input.scenario.topology(), {"a", "b", "c", "stranger"});
  EXPECT_THAT(graph.Parts(), ElementsAre(0, 0, 0, 0));
  EXPECT_FALSE(graph.Adjacent(0, 2));
}

}  // namespace
}  // namespace evenkeel::sim
