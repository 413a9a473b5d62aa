// Crashes, lost stores and partitions, one story a test.

#include "absl/strings/str_cat.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Recovery, AClearingSurvivesTheLossOfItsRoot) {
  std::string root;
  TestCluster cluster(
      kFourUnderACap, "",
      [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        const auto watch = [&](runtime::Effects& effects, runtime::Time) {
          for (const runtime::Outgoing& sent : effects.sends) {
            // Nobody has a question before the root.
            if (root.empty() && sent.envelope.peer().clearing().has_question())
              root = sent.envelope.from();
          }
        };
        return Tapped(agent::MakeAgent(std::move(options), records, now), {.outbound = watch});
      });
  for (int step = 1; root.empty() && step < 10000; ++step) cluster.RunTo(step * 1e-4);
  cluster.world().Kill(cluster.world().NodeOf(root));
  cluster.RunTo(4);
  // The root keeps its 15, and the others share 45.
  std::vector<double> expected = root < "c" ? std::vector<double>{9, 9, 18, 18}
                                            : std::vector<double>{11.25, 11.25, 22.5, 22.5};
  expected.at(root.at(0) - 'a') = 15;
  EXPECT_THAT(cluster.Setpoints(), About(expected));
  EXPECT_THAT(cluster.Status(), Says(v1::STATUS_WORKING, "no word from"));
}

TEST(Recovery, NothingIsGrantedUntilAllHaveCheckedIn) {
  TestCluster cluster(kFourUnderACap, R"(
    faults {kind: KIND_PARTITION at: 0 duration: 10 agents: ["b", "c"] coordinator: true})");
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), ElementsAre(-1, -1, -1, -1));
  cluster.RunTo(11);
  EXPECT_THAT(cluster.Status(), IsOptimal());
}

TEST(Recovery, EachPartImprovesWithoutTheCoordinator) {
  TestCluster cluster(kFourUnderACap, R"(
    faults {kind: KIND_PARTITION at: 0.007 duration: 10 agents: ["b", "c"]}
    faults {kind: KIND_PARTITION at: 0.007 duration: 99 coordinator: true})");
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Recovery, StatusShowsWhichPartIsCutOff) {
  TestCluster cluster(kFourOnALine, R"(faults {kind: KIND_KILL at: 1 duration: 10 agents: "b"})");
  cluster.RunTo(5);
  const v1::ClusterStatus status = cluster.Status();
  ASSERT_EQ(status.cut_off_size(), 1);
  EXPECT_THAT(status.cut_off(0).agents(), ElementsAre("a"));
  EXPECT_EQ(cluster.MemberNamed("b").state(), v1::MemberStatus::STATE_SILENT);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
  cluster.RunTo(12);
  EXPECT_THAT(cluster.Status(), IsOptimal());
}

TEST(Recovery, StatusShowsWhatIsInFlight) {
  // Nothing that d is given reaches it.
  TestCluster cluster(
      kFourOnALine, "",
      [](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        const auto drop = [](v1::Envelope& envelope) {
          if (envelope.to() == "d" && envelope.has_peer()) envelope.mutable_peer()->clear_given();
        };
        return Tapped(agent::MakeAgent(std::move(options), records, now), {.inbound = drop});
      });
  cluster.RunTo(3);
  const v1::ClusterStatus status = cluster.Status();
  EXPECT_THAT(status, Says(v1::STATUS_WORKING, ""));
  EXPECT_NEAR(status.in_flight(0), 5, 1e-9);
  ASSERT_EQ(status.transfers_size(), 1);
  EXPECT_EQ(status.transfers(0).from() + status.transfers(0).to(), "cd");
}

TEST(Recovery, ALostStoreIsRebuiltOnlyWhenAllNeighboursHaveAnswered) {
  TestCluster cluster(kFourUnderACap, R"(
    faults {kind: KIND_LOSE_STORE at: 1 duration: 1 agents: "c"}
    faults {kind: KIND_PAUSE at: 1 duration: 9 agents: "d"})");
  cluster.RunTo(9);
  EXPECT_EQ(cluster.MemberNamed("c").state(), v1::MemberStatus::STATE_REBUILDING);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, -1, 20}));
  cluster.RunTo(12);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Recovery, NeighboursMayLoseTheirStoresTogether) {
  TestCluster cluster(kFourUnderACap,
                      R"(faults {kind: KIND_LOSE_STORE at: 1 duration: 1 agents: ["b", "c"]})");
  cluster.RunTo(6);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Recovery, TheCoordinatorRebuildsItsStoreWithoutDisturbingADevice) {
  TestCluster cluster(kFourUnderACap,
                      "faults {kind: KIND_LOSE_STORE at: 1 duration: 1 coordinator: true}");
  cluster.RunTo(0.9);
  const std::string ledger = cluster.Status().ledger();
  const int setpoints = cluster.Seen("has no setpoint");
  const int first_edges = cluster.Seen("edge 1 to");
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_NE(cluster.Status().ledger(), ledger);
  EXPECT_EQ(cluster.Seen("has no setpoint"), setpoints);
  EXPECT_EQ(cluster.Seen("edge 1 to"), first_edges)
      << "a late message would count in the new ledger";
}

TEST(Recovery, AnAgentThatRestartsDuringAHandOverStopsItsDeviceFirst) {
  // Its device still runs at 20 by a lease that the new process knows nothing of.
  TestCluster cluster(absl::StrCat(kFourUnderACap, "release_after: 60"),
                      "faults {kind: KIND_LOSE_STORE at: 1 duration: 0 coordinator: true}");
  cluster.RunTo(1);
  const auto recalled = [&](const char* name) {
    return cluster.Seen(absl::StrCat(name, ": the coordinator has lost its store")) > 0;
  };
  const char* first = nullptr;
  for (int step = 1; first == nullptr && step < 20000; ++step) {
    cluster.RunTo(1 + step * 1e-4);
    for (const char* name : {"a", "b", "c", "d"}) first = recalled(name) ? name : first;
  }
  ASSERT_NE(first, nullptr);
  cluster.Restart(first);
  cluster.RunTo(9);
  EXPECT_EQ(cluster.Seen(absl::StrCat(first, ": joining as new")), 1);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Recovery, AFullDiskStopsAnAgentFromGiving) {
  TestCluster cluster(kFourOnALine,
                      R"(faults {kind: KIND_FULL_DISK at: 0.007 duration: 8 agents: "a"})");
  cluster.RunTo(7);
  EXPECT_EQ(cluster.Seen("a -> b: given"), 0);
  EXPECT_EQ(cluster.Seen("cannot write the store: the disk is full; giving nothing"), 1);
  EXPECT_THAT(cluster.MemberNamed("a").trouble(), HasSubstr("the disk is full"));
  EXPECT_EQ(cluster.world().Release({"a"}).status().code(), absl::StatusCode::kFailedPrecondition);
  cluster.RunTo(11);
  EXPECT_THAT(cluster.Status(), IsOptimal());
}

TEST(Recovery, AnAgentReturnsAtANewAddressWithoutTheCoordinator) {
  TestCluster cluster(kFourOnALine, R"(
    faults {kind: KIND_PARTITION at: 0.007 duration: 99 coordinator: true}
    faults {kind: KIND_MOVE at: 0.007 duration: 1 agents: "b"})");
  cluster.RunTo(8);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

TEST(Recovery, AnOldCopyOfAStoreIsFoundOutAndReplaced) {
  runtime::Records copy;
  bool restore = false;
  TestCluster cluster(
      kFourOnALine, "",
      [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        const bool restored = restore && options.agent.name() == "a";
        return agent::MakeAgent(std::move(options), restored ? copy : records, now);
      });
  cluster.RunTo(0.007);
  copy = cluster.world().NodeOf("a").RecordsOf("a");
  ASSERT_TRUE(copy.contains(runtime::kSeatKey));
  cluster.RunTo(1);
  restore = true;
  cluster.world().Kill(cluster.world().NodeOf("a"));
  cluster.world().WipeDisk(cluster.world().NodeOf("a"));
  cluster.Restart("a");
  cluster.RunTo(9);
  EXPECT_EQ(cluster.Seen("its store is an old copy"), 1);
  EXPECT_THAT(cluster.Status(), IsOptimal());
}

TEST(Recovery, TheOptimumIsReachedWhileAThirdOfAllMessagesAreLost) {
  TestCluster cluster(kFourUnderACap, "faults {kind: KIND_LOSS at: 0 duration: 99 rate: 0.3}");
  cluster.RunTo(15);
  EXPECT_THAT(cluster.Setpoints(), About({10, 10, 20, 20}));
}

}  // namespace
}  // namespace evenkeel::sim
