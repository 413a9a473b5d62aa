#include "deploy/launch/layout.h"

#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "formats/message_text.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "problems/read_input.h"

namespace evenkeel::net {
namespace {

using ::testing::ElementsAre;
using ::testing::MatchesRegex;

problems::Input Generators(int count) {
  std::string text = "{periods: 2, period_hours: 0.5, total: 10, sense: at_most, agents: [";
  for (int i = 0; i < count; ++i) {
    absl::StrAppend(&text, i == 0 ? "" : ",", "{name: g", i,
                    ", fallback: 1, generator: {max: 7, cost: {linear: 3}}}");
  }
  return *problems::ParseScenario(text + "]}", "test", problems::Reading::kCluster);
}

TEST(Layout, SplitsIntoEvenContiguousBlocks) {
  const launch::Layout layout = *launch::MakeLayout(Generators(5), 3);
  ASSERT_EQ(layout.hosts.size(), 3);
  EXPECT_THAT(layout.hosts[0].agents, ElementsAre("g0"));
  EXPECT_THAT(layout.hosts[1].agents, ElementsAre("g1", "g2"));
  EXPECT_THAT(layout.hosts[2].agents, ElementsAre("g3", "g4"));
  EXPECT_EQ(layout.hosts[0].name, "agent-g0");
  EXPECT_EQ(layout.hosts[2].name, "agents-3");
}

TEST(Layout, BoundsTheNumberOfHosts) {
  EXPECT_EQ(launch::MakeLayout(Generators(3), 0)->hosts.size(), 3);
  EXPECT_EQ(launch::MakeLayout(Generators(3), 9)->hosts.size(), 3);
  EXPECT_EQ(launch::MakeLayout(Generators(40), 0)->hosts.size(), launch::kMaxDefaultProcesses);
  EXPECT_TRUE(absl::IsInvalidArgument(launch::MakeLayout(Generators(3), -1).status()));
}

TEST(Layout, TellsTheCoordinatorNamesAlone) {
  const problems::Input input = Generators(2);
  const problems::Input roster = *problems::ParseScenario(
      formats::ToYaml(launch::MakeLayout(input, 0)->roster), "roster", problems::Reading::kRoster);
  EXPECT_EQ(roster.scenario.quantum(), math::DefaultQuantum(input.problem));
  ASSERT_EQ(roster.scenario.agents_size(), 2);
  EXPECT_EQ(roster.scenario.agents(1).name(), "g1");
  EXPECT_FALSE(roster.scenario.agents(1).has_generator());
  EXPECT_FALSE(roster.scenario.agents(1).has_fallback());
}

TEST(Layout, TellsAHostItsOwnDevicesAndTheMarket) {
  const problems::Input input = Generators(2);
  const v1::Scenario devices =
      problems::ParseScenario(formats::ToYaml(launch::MakeLayout(input, 0)->hosts[1].devices),
                              "devices", problems::Reading::kDevices)
          ->scenario;
  EXPECT_EQ(devices.periods(), 2);
  EXPECT_EQ(devices.period_hours(), 0.5);
  EXPECT_EQ(devices.sense(), v1::SENSE_AT_MOST);
  ASSERT_EQ(devices.agents_size(), 1);
  EXPECT_EQ(formats::ToJson(devices.agents(0)), formats::ToJson(input.scenario.agents(1)));
}

TEST(Layout, GivesEveryNameADistinctDnsLabel) {
  const std::string longest(300, 'a');
  const std::vector<std::string> agents = {"a-b", "a b", "A-b",  "a--b",  "a-b-",       "../a-b",
                                           "風",  "光",  "${X}", longest, longest + "b"};
  std::set<std::string> names;
  for (const std::string& agent : agents) {
    EXPECT_THAT(launch::HostName(agent), MatchesRegex("agent-[a-z0-9-]{0,56}[a-z0-9]"));
    names.insert(launch::HostName(agent));
  }
  EXPECT_EQ(names.size(), agents.size());
}

}  // namespace
}  // namespace evenkeel::net
