// Updates and measurements, in clusters small enough to plan by hand.

#include "runtime/machine/updates.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "agent/inputs/inputs.h"
#include "formats/message_text.h"
#include "tests/protocol/cluster.h"
#include "tests/protocol/matchers.h"

namespace evenkeel::sim {
namespace {

using testing::HasSubstr;

constexpr char kSite[] = R"(
rolling: true
start: 2025-06-01T00:00
timezone: Europe/Berlin
periods: 3
agents:
  - {name: grid, grid: {import_price: [3, 2, 1, 1, 1, 0.5], max_export: 0}}
  - {name: home, load: {demand: 4}}
  - {name: unit, generator: {max: 3, cost: {quadratic: 1}}}
  - {name: cell, battery: {capacity: 4, initial: 0}}
  - {name: car, deferrable: {energy: 0, end: 1}})";

TEST(Updates, ChangeThePlan) {
  struct Case {
    const char* update;
    const char* agent;
    std::vector<double> x;
  };
  for (const auto& [update, agent, x] : std::vector<Case>{
           {"agent: {name: home, load: {demand: [5, 6]}}", "home", {-5, -6, -4}},
           {"agent: {name: home, load: {demand: 7}}, period: 1", "home", {-4, -7, -7}},
           {"agent: {name: home, load: {demand: 7}}, time: 2025-06-01T01:00, until: "
            "2025-06-01T01:30",
            "home",
            {-4, -7, -4}},
           {"agent: {name: unit, generator: {cost: {linear: 1}}}", "unit", {1, 0.5, 0}},
           {"agent: {name: unit, generator: {cost: {points: [[0, 0], [1, 2.5]]}}}",
            "unit",
            {3, 0, 0}},
           {"agent: {name: grid, grid: {max_import: 2}}, until_period: 1", "unit", {2, 1, 0.5}},
           {"agent: {name: cell, battery: {initial: 2}}", "cell", {2, 0, 0}},
           {"agent: {name: car, deferrable: {energy: 5, end: 2}}", "car", {0, -5, 0}},
           {"agent: {name: car, deferrable: {energy: 5}}, until: 2025-06-01T03:00",
            "car",
            {0, 0, -5}},
           {"total: [1, 2, 3]", "grid", {3.5, 5, 6.5}}}) {
    for (const char* plan : {"", "period_seconds: 10"}) {
      const std::string text = absl::StrCat("{", update, "}");
      if (*plan == 0 && text.find("2025") != std::string::npos) continue;
      TestCluster cluster(kSite, plan);
      cluster.RunTo(1);
      const auto answer = cluster.Set(text, *plan != 0 && !text.starts_with("{total"));
      ASSERT_TRUE(answer.ok()) << answer.status();
      cluster.RunTo(2);
      EXPECT_THAT(cluster.Status(), IsOptimal());
      EXPECT_TRUE(runtime::Includes(cluster.Status(), *answer));
      EXPECT_THAT(cluster.Published(agent), Roughly(x)) << text;
    }
  }
}

TEST(Updates, ABadOneIsRefusedWhole) {
  TestCluster cluster(kSite, "period_seconds: 2");
  cluster.RunTo(5);
  const runtime::Records before = cluster.world().NodeOf("grid").RecordsOf("grid");
  for (const auto& [update, words] : std::vector<std::pair<std::string, std::string>>{
           {"agent: {name: grid, grid: {import_price: 9, max_import: -1}}",
            R"(agent "grid": grid.max_import: is -1, but must not be negative)"},
           {"agent: {name: grid, grid: {export_price: 0.8, max_export: 5}}", "is 0.8 in period 3"},
           {"agent: {name: grid, grid: {import_price: [1, 1, 1, 1, 1, .inf]}}", "(period 5)"},
           {"agent: {name: grid, grid: {import_price: {file: x.csv}}}", "reads no files"},
           {"agent: {name: grid, grid: {import_price: [1, 2]}}, period: 0", "but it is period 2"},
           {"agent: {name: grid, grid: {import_price: [1, 2]}}, until_period: 9",
            "leave out until"},
           {"agent: {name: grid, grid: {import_price: 1}}, until_period: 2", "must be from 3"},
           {"agent: {name: grid, grid: {import_price: 1}}, period: 99999", "must not lie after"},
           {"agent: {name: grid, grid: {import_price: 1}}, time: soon", "time: \"soon\" must be"},
           {"agent: {name: grid, grid: {peak_price: 1}}, period: 3", "takes effect at once"},
           {"agent: {name: grid, grid: {peak_price: 1}}, until_period: 5", "only for a series"},
           {"agent: {name: grid, grid: {}}", "gives no field"},
           {"agent: {name: grid, battery: {initial: 1}}", "which is a grid"},
           {"agent: {name: grid, fallback: 1}", "only in the agent's file"},
           {"agent: {name: grit, grid: {peak_price: 1}}", R"(the nearest is "grid")"},
           {"agent: {name: cell, battery: {initial: 5}}", "not be above capacity"},
           {"agent: {name: cell, battery: {initial: 1}}, period: 0", "too old"},
           {"agent: {name: home, load: {shed_price: [1, 2]}}", "first give one number"},
           {"agent: {name: unit, generator: {min: 4}}", "not be above max"},
           {"agent: {name: unit, generator: {cost: {linear: 1, log_utility: 1}}}", "mixes forms"},
           {"agent: {name: car, deferrable: {energy: -1}}", "deferrable.energy: is -1"},
           {"agent: {name: car, deferrable: {energy: 1, start: 2, end: 2}}", "be above start"},
           {"total: 1e30", "out of range"},
           {"total: 1, id: " + std::string(101, 'x'), "at most 100 bytes"}}) {
    EXPECT_THAT(std::string(cluster.Set("{" + update + "}").status().message()), HasSubstr(words));
  }
  EXPECT_EQ(cluster.world().NodeOf("grid").RecordsOf("grid"), before);
  const v1::ClusterStatus status = cluster.Status();
  EXPECT_THAT(status, IsOptimal());
  EXPECT_EQ(status.total_revision(), 0);
  for (const v1::MemberStatus& member : status.members()) EXPECT_EQ(member.revision(), 0);
}

TEST(Updates, LastThroughRestartsAndAreTakenOnce) {
  TestCluster cluster(kFourOnALine, "faults {kind: KIND_REPEAT at: 0 duration: 9 rate: 1}");
  const char* limit = "{agent: {name: a, generator: {max: 5}}, id: x}";
  EXPECT_TRUE(absl::IsUnavailable(cluster.Set(limit, true).status()));
  for (const double time : {1, 5}) {
    cluster.RunTo(time);
    EXPECT_EQ(cluster.Set(limit).value().revision(), 1);
    EXPECT_EQ(cluster.Set("{total: 105, id: y}").value().revision(), 1);
    cluster.Restart("a");
    cluster.Restart(runtime::kCoordinator);
  }
  cluster.RunTo(9);
  EXPECT_THAT(cluster.Setpoints(), About({5, 20, 40, 40}));
  // The roster has the last word.
  cluster.world().roster().problem.total = {60.5};
  cluster.world().Kill(cluster.world().nodes().front());
  const auto made = coordinator::Coordinator::Make(
      cluster.world().roster(), cluster.world().nodes().front().RecordsOf(runtime::kCoordinator), 1,
      runtime::Time(1));
  EXPECT_EQ(made.value()->Status(runtime::Time(1)).total(0), 60.5);
}

TEST(Updates, ReachAnAgentOrSayThatTheyMayNotHave) {
  TestCluster cluster(kFourOnALine, R"(
      faults {kind: KIND_PARTITION at: 1 duration: 9 coordinator: true})");
  cluster.RunTo(1.1);
  const char* limit = "{agent: {name: a, generator: {max: 5}}}";
  EXPECT_TRUE(absl::IsDeadlineExceeded(cluster.Set(limit).status()));
  EXPECT_TRUE(absl::IsUnavailable(cluster.Set(limit).status()));
  EXPECT_TRUE(cluster.Set(limit, true).ok());
  cluster.RunTo(5);
  EXPECT_THAT(cluster.Setpoints(), About({5, 11, 22, 22}));
}

TEST(Updates, AStreamOfThemDoesNotStarveTheClearing) {
  TestCluster cluster(kSite);
  cluster.RunTo(1);
  ASSERT_TRUE(cluster.Set("{agent: {name: home, load: {demand: 9}}}", true).ok());
  // A clearing takes dozens of milliseconds.
  for (int count = 0; count < 150; ++count) {
    cluster.RunTo(1.01 + 0.004 * count);
    ASSERT_TRUE(cluster.Set("{agent: {name: cell, battery: {initial: 0}}}", true).ok());
    EXPECT_EQ(cluster.Status().result().status(), v1::STATUS_WORKING);
  }
  EXPECT_NEAR(cluster.Published("grid").at(0), 7.5, 0.01);
}

TEST(Measurements, OnlyTheRestOfThePeriodIsCarriedForward) {
  constexpr char kFilling[] = R"(
periods: 2
agents:
  - {name: grid, grid: {import_price: [1, 2]}}
  - {name: cell, battery: {capacity: 99, initial: 0, reserve: 99, max_charge: 8}})";
  // What its reserve lacks after the first period shows the charge that it plans from.
  const auto charge = [](TestCluster& cluster) {
    return 99 - 8 - cluster.Status().result().misses(0).amount();
  };
  TestCluster cluster(kFilling, "period_seconds: 100");
  cluster.RunTo(75);
  ASSERT_TRUE(cluster.Set("{agent: {name: cell, battery: {initial: 20}}}").ok());
  cluster.RunTo(101);
  EXPECT_NEAR(charge(cluster), 22, 0.05);
  ASSERT_TRUE(cluster.Set("{agent: {name: cell, battery: {initial: 30}}, period: 0}").ok());
  cluster.RunTo(102);
  EXPECT_NEAR(charge(cluster), 38, 1e-4);
}

TEST(Measurements, DoNotSlowACarDown) {
  TestCluster cluster(R"(
periods: 2
agents:
  - {name: grid, grid: {import_price: 1}}
  - {name: car, deferrable: {energy: 8, end: 1}})",
                      "period_seconds: 100");
  cluster.RunTo(50);
  ASSERT_TRUE(cluster.Set("{agent: {name: car, deferrable: {delivered: 4}}}").ok());
  cluster.RunTo(51);
  EXPECT_NEAR(cluster.Published("car").at(0), -8, 0.05);
  ASSERT_TRUE(cluster.Set("{agent: {name: car, deferrable: {delivered: 8.1}}}").ok());
  EXPECT_THAT(cluster.Published("car"), Roughly({0, 0}));
}

TEST(Measurements, AStaleOneLeadsToTheFallback) {
  TestCluster cluster(R"(
periods: 2
total: 10
agents:
  - {name: grid, grid: {import_price: 1}}
  - {name: cell, stale_after: 1080, fallback: -1, battery: {capacity: 9, initial: 4, final: 0}})",
                      "period_seconds: 10");
  cluster.RunTo(2);
  EXPECT_NEAR(cluster.Last("cell").uptime() + cluster.Last("cell").valid_for(), 3, 0.3);
  // A limit is no measurement, and a restart does not make the last one younger.
  ASSERT_TRUE(cluster.Set("{agent: {name: cell, battery: {max_discharge: 2}}}").ok());
  cluster.Restart("cell");
  cluster.RunTo(4.9);
  EXPECT_EQ(cluster.Last("cell").state(), v1::SETPOINT_STATE_FALLBACK);
  EXPECT_EQ(cluster.Last("cell").reason(), "its last measurement is older than 1080 seconds");
  EXPECT_THAT(cluster.Published("grid"), Roughly({11, 11}));
  EXPECT_THAT(cluster.Status(), IsOptimal());
  EXPECT_THAT(cluster.Status().result().notes(0), HasSubstr(R"("cell" at its fallback)"));
  ASSERT_TRUE(cluster.Set("{agent: {name: cell, battery: {initial: 4}}}").ok());
  cluster.RunTo(6);
  EXPECT_THAT(cluster.Published("cell"), Roughly({2, 2}));
}

TEST(Inputs, AnUpdateLastsUntilTheFileChangesItsField) {
  TestCluster cluster(kSite, "period_seconds: 2");
  cluster.RunTo(3);
  ASSERT_TRUE(
      cluster.Set("{agent: {name: grid, grid: {import_price: 7, max_import: 8, peak_price: 9}}}")
          .ok());
  const runtime::Records records = cluster.world().NodeOf("grid").RecordsOf("grid");
  const v1::Terms terms = cluster.world().checker().ledger().ledger()->terms();
  const auto restarted = [&](const std::string& from, const std::string& to, int hours) {
    const problems::Input input = InputOf(absl::StrReplaceAll(kSite, {{from, to}}));
    agent::Inputs inputs(input.scenario.agents(0), terms.calendar().start() + 3600 * hours,
                         records);
    inputs.SetTerms(terms, 1, {});
    v1::Grid grid = inputs.Current().value().agent.grid();
    grid.clear_max_export();
    grid.clear_initial_peak();
    return formats::ToJson(grid);
  };
  EXPECT_EQ(restarted("max_export: 0", "max_export: 0, peak_price: 1", 0),
            R"({"import_price": 7, "max_import": 8, "peak_price": 1})");
  EXPECT_EQ(restarted("[3, 2, 1,", "[4, 5, 6,", 0),
            R"({"import_price": [5, 6, 1], "max_import": 8, "peak_price": 9})");
  EXPECT_EQ(restarted("[3, 2, 1,", "[4, 5, 6,", 1),
            R"({"import_price": [4, 5, 6], "max_import": 8, "peak_price": 9})");
}

}  // namespace
}  // namespace evenkeel::sim
