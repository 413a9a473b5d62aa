#include <fstream>
#include <string>
#include <vector>

#include "faults/chaos/firewall.h"
#include "faults/chaos/memory_log.h"
#include "faults/chaos/recovery_clock.h"
#include "faults/chaos/setpoint_feed.h"
#include "gmock/gmock.h"
#include "tests/scratch.h"

namespace evenkeel::net {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::IsEmpty;
using v1::Fault;

class SetpointFeedTest : public ::testing::Test {
 protected:
  void SetUp() override {
    for (const char* name : {"a", "b"}) ASSERT_TRUE(feed_.Add(Pipe(name)).ok());
  }

  std::filesystem::path Pipe(const char* name) const {
    return chaos::SetpointPipe(scratch_.path(), name);
  }
  void Write(const char* name, const std::string& text) { std::ofstream(Pipe(name)) << text; }
  void Publish(const char* name, double uptime) {
    Write(name, R"({"valid_for": 3, "uptime": )" + std::to_string(uptime) + "}\n");
  }

  // Returns the uptimes of the setpoints that are handed over.
  std::vector<double> Drain(double now) {
    std::vector<double> uptimes;
    status_ = feed_.Drain(now, [&](const v1::Setpoint& setpoint) {
      uptimes.push_back(setpoint.uptime());
      last_ = setpoint;
      return absl::OkStatus();
    });
    return uptimes;
  }

  Scratch scratch_;
  chaos::SetpointFeed feed_;
  v1::Setpoint last_;
  absl::Status status_;
};

TEST_F(SetpointFeedTest, MergesByTimeAndHoldsBackWhatMayHaveAnUnreadCause) {
  Publish("a", 2);
  Publish("a", 5);
  Publish("b", 1);
  Publish("b", 3);
  EXPECT_THAT(Drain(4), ElementsAre(1, 2, 3));
  Publish("b", 4.5);
  EXPECT_THAT(Drain(6), ElementsAre(4.5, 5));
}

TEST_F(SetpointFeedTest, ALateLineDoesNotTurnTimeBackOrLengthenItsLease) {
  EXPECT_THAT(Drain(4), IsEmpty());
  Publish("a", 2);
  EXPECT_THAT(Drain(5), ElementsAre(4));
  EXPECT_EQ(last_.valid_for(), 1);
}

TEST_F(SetpointFeedTest, JoinsTheHalvesOfALineUnlessItsWriterDied) {
  Write("a", R"({"upt)");
  Write("b", R"({"upt)");
  EXPECT_THAT(Drain(1), IsEmpty());
  Write("a", "ime\": 2}\n");
  feed_.WriterDied(Pipe("b"));
  Publish("b", 3);
  EXPECT_THAT(Drain(4), ElementsAre(2, 3));
  EXPECT_TRUE(status_.ok()) << status_;
}

TEST_F(SetpointFeedTest, RefusesALineThatIsNoSetpoint) {
  Write("a", "{\"price\": 1}\n");
  EXPECT_THAT(Drain(1), IsEmpty());
  EXPECT_FALSE(status_.ok());
}

void Answer(chaos::RecoveryClock& clock, double at, bool certified) {
  clock.Observe(certified, runtime::FromSeconds(at), runtime::FromSeconds(at));
}

TEST(RecoveryClock, AStaleOptimumIsNoRecovery) {
  chaos::RecoveryClock clock;
  clock.Calmed(runtime::FromSeconds(10));
  clock.DistrustUntil(runtime::FromSeconds(12.5));
  Answer(clock, 10.25, true);
  Answer(clock, 11, false);
  Answer(clock, 12, true);
  EXPECT_FALSE(clock.recovered());
  Answer(clock, 13, true);
  EXPECT_TRUE(clock.recovered());
  EXPECT_THAT(clock.Summary().seconds(), ElementsAre(2));
}

TEST(RecoveryClock, LeavesOutTheStartAndCountsWhatWasCutShort) {
  chaos::RecoveryClock clock;
  clock.Calmed(runtime::FromSeconds(0), /*timed=*/false);
  Answer(clock, 50, true);
  for (const double seconds : {4, 1, 2, 8}) {
    clock.Disturbed(runtime::FromSeconds(100 * seconds));
    Answer(clock, 100 * seconds, true);
    clock.Calmed(runtime::FromSeconds(100 * seconds));
    Answer(clock, 101 * seconds, true);
  }
  clock.Calmed(runtime::FromSeconds(900));
  clock.Disturbed(runtime::FromSeconds(920));
  const v1::ChaosReport::Recovery summary = clock.Summary();
  EXPECT_EQ(summary.median(), 3);
  EXPECT_EQ(summary.worst(), 8);
  EXPECT_EQ(summary.cut_short(), 1);
  EXPECT_EQ(summary.longest_cut_short(), 20);
}

TEST(MemoryLog, StaysBoundedAndKeepsEveryPeak) {
  chaos::MemoryLog log(1);
  for (int second = 0; second < 1000; ++second) log.Add(second, {second == 40 ? 9.0 : 1.0});
  EXPECT_EQ(log.interval(), 16);
  EXPECT_EQ(log.peaks(0).size(), 63);
  EXPECT_EQ(log.peaks(0)[2], 9);
  EXPECT_EQ(log.peaks(0)[3], 1);
}

// Returns the rules of the coordinator (0), "a" (1) or "b" (2) under a fault of "a", while "c" is
// down.
std::string Rules(Fault::Kind kind, size_t receiver, double rate = -1) {
  std::vector<chaos::TestbedNode> nodes(4);
  nodes[1].agents = {"a"};
  nodes[2].agents = {"b"};
  nodes[3].agents = {"c"};
  Fault fault;
  fault.set_kind(kind);
  fault.add_agents("a");
  if (rate >= 0) fault.set_rate(rate);
  return chaos::DropRules({&fault}, nodes, {"HUB", "A", "B", ""}, receiver);
}

TEST(DropRules, FollowTheDirectionOfTheFault) {
  EXPECT_THAT(Rules(Fault::KIND_PARTITION, 1), EndsWith("{ HUB, B } drop"));
  EXPECT_THAT(Rules(Fault::KIND_PARTITION, 2), EndsWith("{ A } drop"));
  EXPECT_THAT(Rules(Fault::KIND_ONE_WAY, 0), EndsWith("{ A } drop"));
  EXPECT_THAT(Rules(Fault::KIND_ONE_WAY, 1), IsEmpty());
  EXPECT_THAT(Rules(Fault::KIND_LOSS, 2, 0.3),
              EndsWith("{ A } numgen random mod 1000000 < 300000 drop"));
  EXPECT_THAT(Rules(Fault::KIND_LOSS, 1, 1), EndsWith("{ HUB, B } drop"));
  EXPECT_THAT(Rules(Fault::KIND_LOSS, 1, 0), IsEmpty());
}

}  // namespace
}  // namespace evenkeel::net
