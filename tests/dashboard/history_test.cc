#include "coordinator/dashboard/history.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_cat.h"
#include "coordinator/dashboard/overview.h"

namespace evenkeel::dashboard {
namespace {

using testing::ElementsAre;

v1::ClusterStatus Ring(int agents) {
  v1::ClusterStatus status;
  status.mutable_result()->set_status(v1::STATUS_WORKING);
  status.mutable_result()->mutable_shortfall()->Resize(2, 0);
  for (int i = 0; i < agents; ++i) {
    v1::MemberStatus& member = *status.add_members();
    member.set_name(absl::StrCat("n", i));
    member.set_state(v1::MemberStatus::STATE_RUNNING);
    for (const int step : {1, agents - 1})
      member.add_neighbours(absl::StrCat("n", (i + step) % agents));
    v1::AgentPlan& plan = *status.mutable_result()->add_agents();
    plan.set_name(member.name());
    plan.add_x(i);
    plan.add_x(i % 2 == 0 ? -i : 1);
  }
  return status;
}

TEST(History, TellsEachChangeOnce) {
  History history;
  v1::ClusterStatus status = Ring(6);
  history.Note(status, 0);
  status.mutable_members(2)->set_state(v1::MemberStatus::STATE_SILENT);
  status.mutable_members(3)->add_unheard("n2");
  history.Note(status, 1);
  history.Note(status, 2);
  EXPECT_EQ(history.certified_at(), std::nullopt);
  status = Ring(5);
  status.mutable_result()->set_status(v1::STATUS_OPTIMAL);
  history.Note(status, 3);
  history.Note(status, 4);
  EXPECT_EQ(history.certified_at(), 4);

  v1::Overview overview = OverviewOf(status);
  history.AddTo(overview);
  std::vector<std::string> events;
  for (const auto& event : overview.events())
    events.push_back(absl::StrCat(event.time(), " ", event.text()));
  EXPECT_THAT(events, ElementsAre("0 running: n0, n1, n2, n3 and 2 more", "1 silent: n2",
                                  "1 link down: n2 – n3", "3 running: n2", "3 left: n5",
                                  "3 link up: n2 – n3", "3 optimal"));
  EXPECT_EQ(overview.members(2).silences(), 1);
}

TEST(History, StaysSmallAndKeepsBothEnds) {
  History whole;
  History recent(100);
  v1::ClusterStatus status = Ring(3);
  for (int time = 0; time <= 20'000; ++time) {
    status.set_over_cap(time % 2 == 0);
    whole.Note(status, time);
    recent.Note(status, time);
  }
  v1::Overview all;
  v1::Overview late;
  whole.AddTo(all);
  recent.AddTo(late);
  EXPECT_LE(all.samples_size(), History::kMostSamples);
  EXPECT_EQ(all.events_size(), History::kMostEvents);
  EXPECT_EQ(all.samples(0).time(), 0);
  EXPECT_EQ(all.samples().rbegin()->time(), 20'000);
  EXPECT_EQ(late.samples(0).time(), 19'900);
}

TEST(Overview, ACondensedPlanKeepsItsSums) {
  const v1::ClusterStatus status = Ring(2000);
  const v1::Overview overview = OverviewOf(status);
  EXPECT_EQ(overview.plan_size(), 12);
  EXPECT_EQ(overview.plan(9).name(), "n1998");
  EXPECT_EQ(overview.links_size(), 2 * 2000);
  for (const int period : {0, 1}) {
    double difference = 0;
    for (const auto& curve : overview.plan()) difference += curve.values(period);
    for (const auto& plan : status.result().agents()) difference -= plan.x(period);
    EXPECT_EQ(difference, 0);
  }
}

}  // namespace
}  // namespace evenkeel::dashboard
