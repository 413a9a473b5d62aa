// A horizon that rolls, in clusters small enough to plan by hand. A period lasts two seconds, so
// period k is settled at the time 2k + 1.5.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::HasSubstr;

constexpr char kRolls[] = "period_seconds: 2 ";

// What the agent is told to do in each of the first periods, when that has come.
std::vector<double> Replay(TestCluster& cluster, const std::string& name, int periods) {
  std::vector<double> x;
  for (int period = 0; period < periods; ++period) {
    cluster.RunTo(2 * period + 1.5);
    EXPECT_EQ(cluster.Status().period(), period);
    EXPECT_NE(cluster.Status().result().status(), v1::STATUS_WORKING) << period;
    x.push_back(cluster.Published(name).at(0));
  }
  return x;
}

TEST(Rolling, EachDeviceCarriesItsStateForward) {
  struct Case {
    const char* prices;
    const char* device;
    std::vector<double> x;
  };
  for (const auto& [prices, device, x] : std::vector<Case>{
           // It fills up at 1 and empties at 9, since it can buy back at 8 what the horizon must
           // end with. Then the cheap period after that has come into view.
           {"[1, 9, 8, 1, 1]", "battery: {capacity: 4, initial: 1, max_charge: 3}", {-3, 4, 0}},
           // Each step is a ramp from the last.
           {"9", "generator: {max: 7, initial: 0, ramp_up: 2, cost: {linear: 1}}", {2, 4, 6, 7}},
           // 20 degrees cool to 10, and 8 more are needed. From then on, 9.
           {"1",
            "thermal: {initial: 20, min_temperature: 18, ambient: 0, leak: 0.5, gain: 1}",
            {-8, -9, -9, -9}},
           // The deadline stays at its time.
           {"[3, 2, 1, 1, 1]", "deferrable: {energy: 5, end: 2, max_power: 4}", {-1, -4, 0, 0}},
           // A window that begins and ends beyond the first horizon.
           {"[1, 1, 1, 2, 3, 1]",
            "deferrable: {energy: 6, start: 2, end: 5, max_power: 4}",
            {0, 0, -4, -2, 0, 0}}}) {
    TestCluster cluster(absl::StrCat("{rolling: true, periods: 2, total: 20, agents: [",
                                     "{name: grid, grid: {import_price: ", prices, "}},",
                                     "{name: it, ", device, "}]}"),
                        kRolls);
    EXPECT_THAT(Replay(cluster, "it", static_cast<int>(x.size())), Roughly(x)) << device;
  }
}

TEST(Rolling, APeakIsPaidOnce) {
  TestCluster cluster(R"(
rolling: true
periods: 2
total: [8, 0, 0, 0]
agents:
  - {name: grid, grid: {import_price: [1, 1, 1, 2], peak_price: 5}}
  - {name: car, deferrable: {energy: 6, start: 2, end: 4}})",
                      kRolls);
  // Without the peak of period 0, the car would spread its energy.
  EXPECT_THAT(Replay(cluster, "car", 3), Roughly({0, 0, -6}));
  EXPECT_NEAR(cluster.Status().result().objective(), 6, 1e-4);
}

TEST(Rolling, AMissIsReportedUntilItsDeadline) {
  TestCluster cluster(R"(
rolling: true
periods: 2
agents:
  - {name: grid, grid: {import_price: 1}}
  - {name: car, deferrable: {energy: 10, end: 3, max_power: 3}})",
                      kRolls);
  for (int period = 0; period < 3; ++period) {
    cluster.RunTo(2 * period + 1.5);
    const v1::Result result = cluster.Status().result();
    ASSERT_EQ(result.misses_size(), 1) << period;
    EXPECT_NEAR(result.misses(0).amount(), 1, 1e-4);
  }
  cluster.RunTo(7.5);
  EXPECT_THAT(cluster.Status(), IsOptimal());
}

TEST(Rolling, YesterdayStandsInWhereDataEnds) {
  TestCluster cluster(R"(
rolling: true
periods: 2
period_hours: 8
agents:
  - {name: grid, grid: {import_price: 1}}
  - {name: home, load: {demand: [9, 1, 2, 3]}})",
                      kRolls);
  EXPECT_THAT(Replay(cluster, "grid", 8), Roughly({9, 1, 2, 3, 1, 2, 3, 1}));
  EXPECT_EQ(cluster.MemberNamed("home").data_ends(0).field(), "load.demand");
  EXPECT_EQ(cluster.Seen("load.demand has no data for period 4"), 1);
}

TEST(Rolling, DataThatTimeMakesImpossibleIsMendedOrSatOut) {
  // `later` is not checked without `rolling: true`.
  TestCluster cluster(R"(
periods: 2
total: 5
agents:
  - {name: grid, grid: {import_price: {values: [2, 2], later: [-1, 2, 2, 2]}, max_import: 5}}
  - {name: unit, generator: {min: 3, max: {values: [4, 4], later: [4, 1, 4, 4]}, ramp_up: 1}})",
                      kRolls);
  EXPECT_THAT(Replay(cluster, "unit", 3), Roughly({4, 4, 0}));
  EXPECT_THAT(cluster.Last("unit").reason(),
              HasSubstr("generator.min: is 3, but must not be above"));
  EXPECT_EQ(cluster.Seen("its export_price is above its import_price"), 1);
  cluster.RunTo(9.5);
  EXPECT_THAT(cluster.Published("unit"), Roughly({3, 4}));
  EXPECT_EQ(cluster.Seen("its next step is larger"), 1);
}

TEST(Rolling, DaysOf23And25Hours) {
  for (const auto& [start, third] : {std::pair("2025-03-30", "2025-03-30T04:00+02:00"),
                                     std::pair("2025-10-26", "2025-10-26T02:00+01:00")}) {
    TestCluster cluster(absl::StrCat(kFourOnALine, "timezone: Europe/Berlin\nstart: ", start),
                        kRolls);
    cluster.RunTo(5.5);
    EXPECT_EQ(cluster.Last("a").valid_until(), third);
    cluster.RunTo(7.5);
    EXPECT_EQ(cluster.Status().start(), third);
    EXPECT_EQ(cluster.Last("a").start(), third);
  }
}

constexpr char kCellAndGrid[] = R"(
rolling: true
periods: 4
agents:
  - {name: grid, grid: {import_price: [1, 2, 3, 4, 5, 6, 7, 8, 9], max_export: 0}}
  - {name: cell, battery: {capacity: 9, initial: 0, final: 9, max_charge: 3}})";

TEST(Rolling, AnAgentThatWasDownHasKeptToItsPlan) {
  TestCluster cluster(kCellAndGrid, absl::StrCat(kRolls, R"(
      faults {kind: KIND_KILL at: 1.5 duration: 3 agents: "cell"})"));
  cluster.RunTo(1.4);
  const v1::Setpoint last = cluster.Last("cell");
  EXPECT_NEAR(last.uptime() + last.valid_for(), 8, 0.5);
  cluster.RunTo(5.9);
  EXPECT_EQ(cluster.Last("cell").period(), 2);
  EXPECT_THAT(cluster.Published("cell"), Roughly({-3, 0, 0, 0}));
}

TEST(Rolling, AgentsRollOnWithoutTheCoordinator) {
  TestCluster cluster(kCellAndGrid, absl::StrCat(kRolls, R"(
      faults {kind: KIND_LOSE_STORE at: 1 duration: 5.2 coordinator: true})"));
  cluster.RunTo(5.5);
  EXPECT_THAT(cluster.Published("grid"), Roughly({3, 0, 0, 0}));
  cluster.RunTo(7.9);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_EQ(cluster.Status().period(), 3);
}

constexpr char kFallingCap[] = R"(
rolling: true
periods: 2
sense: at_most
total: [20, 20, 20, 8, 8, 8]
agents:
  - {name: a, share: {min: 1, max: 20, cost: {log_utility: 1}}}
  - {name: b, share: {min: 1, max: 20, cost: {log_utility: 3}}})";

TEST(Rolling, AFallOfTheCapIsTradedThroughBeforeItComes) {
  TestCluster cluster(kFallingCap, kRolls);
  EXPECT_THAT(Replay(cluster, "a", 3), Roughly({5, 5, 5}));
  EXPECT_THAT(cluster.Published("a"), Roughly({5, 2}));
}

TEST(Rolling, WithoutTheCoordinatorSetpointsStopAtAFallOfTheCap) {
  TestCluster cluster(kFallingCap, absl::StrCat(kRolls, R"(
      faults {kind: KIND_KILL at: 1 duration: 7.2 coordinator: true})"));
  cluster.RunTo(5.5);
  EXPECT_THAT(cluster.Published("a"), Roughly({5}));
  cluster.RunTo(7.5);
  EXPECT_EQ(cluster.Last("a").state(), v1::SETPOINT_STATE_WAITING);
  cluster.RunTo(9.9);
  EXPECT_THAT(cluster.Published("a"), Roughly({2, 2}));
}

TEST(Rolling, ASilentAgentDoesNotHoldUpAFallOfTheCap) {
  TestCluster cluster(kFallingCap, absl::StrCat(kRolls, R"(
      faults {kind: KIND_KILL at: 1 duration: 60 agents: "a"})"));
  cluster.RunTo(7.5);
  EXPECT_THAT(cluster.Published("b"), Roughly({3, 3}));
}

TEST(Rolling, StoresDoNotGrow) {
  TestCluster cluster(absl::StrCat(kFourOnALine, "periods: 3\nperiod_hours: 6"),
                      "period_seconds: 0.1");
  const auto size_after = [&](int weeks) {
    while (cluster.world().checker().rolls() < 28 * weeks) {
      cluster.RunTo(runtime::ToSeconds(cluster.world().now()) + 0.1);
      cluster.Set("{total: [50, 70, 60]}").IgnoreError();
      cluster.Set("{agent: {name: a, generator: {max: [5, 9, 7]}}}").IgnoreError();
    }
    size_t bytes = 0;
    for (SimulatedNode& node : cluster.world().nodes()) {
      for (const auto& [key, value] : node.RecordsOf(node.names().front())) bytes += value.size();
    }
    return bytes;
  };
  const size_t early = size_after(1);
  // Numbers take a few bytes more as they rise.
  EXPECT_LT(size_after(8), early + 150);
  EXPECT_GT(cluster.world().checker().updates(), 400);
}

// Periods of two seconds in real time. The world begins five of them after `start`.
class RealTime : public testing::Test {
 protected:
  RealTime() {
    cluster_.world().roster().scenario.clear_speed();
    cluster_.RunTo(3);
  }

  void Restart(const std::vector<std::string>& names, std::chrono::hours jump, double down) {
    for (const std::string& name : names) cluster_.world().Kill(cluster_.world().NodeOf(name));
    cluster_.RunTo(3 + down);
    for (const std::string& name : names) {
      cluster_.world().NodeOf(name).wall += jump;
      cluster_.Restart(name);
    }
  }

  TestCluster cluster_{
      absl::StrCat(kFourOnALine, "period_hours: 0.00055555\n", "start: 2025-06-15T15:06:30Z"),
      kRolls};
};

TEST_F(RealTime, TheFirstPeriodIsThatOfTheWallClock) {
  EXPECT_EQ(cluster_.Status().period(), 6);
  EXPECT_EQ(cluster_.Status().time(), "2025-06-15T15:06:43+00:00");
}

TEST_F(RealTime, AJumpOfTheWallClockChangesNothing) {
  Restart({runtime::kCoordinator, "a"}, std::chrono::hours(1000), 0.1);
  Restart({"c"}, -std::chrono::hours(1000), 0.2);
  cluster_.RunTo(9);
  EXPECT_THAT(cluster_.Status(), IsOptimal());
  EXPECT_EQ(cluster_.Status().time(), "2025-06-15T15:06:49+00:00");
}

TEST_F(RealTime, TimeGoesOnWhileAllAreDown) {
  Restart({runtime::kCoordinator, "a", "b", "c", "d"}, {}, 100);
  cluster_.RunTo(105);
  EXPECT_THAT(cluster_.Status(), IsOptimal());
  EXPECT_EQ(cluster_.Status().period(), 57);
}

TEST_F(RealTime, ALedgerThatRollsKeepsItsPeriods) {
  SimulatedNode& node = cluster_.world().nodes().front();
  const auto refusal = [&](const std::function<void(v1::Scenario&)>& change) {
    problems::Input roster = cluster_.world().roster();
    change(roster.scenario);
    const auto made = coordinator::Coordinator::Make(roster, node.RecordsOf(runtime::kCoordinator),
                                                     1, runtime::Time(1));
    return std::string(made.status().message());
  };
  EXPECT_THAT(refusal([](v1::Scenario& s) { s.set_rolling(false); }),
              HasSubstr("rolling: differs"));
  EXPECT_THAT(refusal([](v1::Scenario& s) { s.set_start("2025-06-15T15:06:31Z"); }),
              HasSubstr("a whole number of periods"));
  EXPECT_THAT(refusal([](v1::Scenario& s) { s.set_speed(1000); }), HasSubstr("at least 0.01"));
  EXPECT_EQ(refusal([](v1::Scenario& s) { s.set_start("2025-06-16T00:00Z"); }), "");
}

TEST(Rolling, TheHorizonWaitsForAnAgentOfAnEarlierVersion) {
  bool upgraded = false;
  TestCluster cluster(
      kFourOnALine, kRolls,
      [&](agent::AgentOptions options, const runtime::Records& records, runtime::Time now) {
        const bool old = options.agent.name() == "b" && !upgraded;
        return Tapped(agent::MakeAgent(std::move(options), records, now),
                      {.outbound = [old](runtime::Effects& effects, runtime::Time) {
                        for (runtime::Outgoing& sent : effects.sends) {
                          if (old && sent.envelope.has_report())
                            sent.envelope.mutable_report()->clear_can_roll();
                        }
                      }});
      });
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_EQ(cluster.Status().start(), "");
  EXPECT_EQ(cluster.Seen("its version cannot roll"), 1);
  upgraded = true;
  cluster.Restart("b");
  cluster.RunTo(10.9);
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_GE(cluster.Status().period(), 1);
}

}  // namespace
}  // namespace evenkeel::sim
