// One agent's place in a clearing's tree. The test plays its three neighbours.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "agent/clearing/tree.h"
#include "gmock/gmock.h"
#include "tests/protocol/agent_fixture.h"

namespace evenkeel::agent {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class ClearingTreeTest : public testing::Test {
 protected:
  using Event = ClearingTree::Event;

  // The agent has heard of rounds up to 2.
  ClearingTreeTest() {
    parts_.links.NextRound();
    parts_.links.NextRound();
  }

  Event Hear(uint64_t edge, const std::string& text, const std::string& id = "round: 1 rank: 5") {
    const Event event =
        tree_.Receive(edge, FromText<v1::ClearingMessage>(absl::StrCat(id, " ", text)), now_);
    tree_.CheckInvariants();
    return event;
  }

  // Each as its edge and its step.
  std::vector<std::string> Sent() {
    std::vector<std::string> sent;
    for (const v1::Envelope& envelope : parts_.Flush(now_)) {
      if (!envelope.peer().has_clearing()) continue;
      sent.push_back(absl::StrCat(envelope.peer().edge(), " ", StepOf(envelope.peer().clearing())));
    }
    return sent;
  }

  // Ends sweep 0 with the parent on edge 1, a child on edge 2, and edge 3 outside the tree.
  void BuildTree() {
    ASSERT_EQ(Hear(1, "invitation {}"), Event::kJoined);
    ASSERT_EQ(Hear(2, "tally {}"), Event::kAnswer);
    tree_.Accept(2);
    Hear(3, "taken {}");
    tree_.Answer(FromText<v1::ClearingMessage>("tally {}"), now_);
    Sent();
  }

  void BeginSecondSweep() {
    ASSERT_EQ(Hear(1, "sweep: 1 question {}"), Event::kQuestion);
    tree_.BeginSweep(now_);
    tree_.Ask(2, FromText<v1::ClearingMessage>("question {}"));
    ASSERT_THAT(Sent(), ElementsAre("2 question"));
  }

  runtime::Time now_ = kTestStart;
  TestParts parts_{"a", TestGenerator(1), TestAssignment({0}, {{1, "b"}, {2, "c"}, {3, "d"}})};
  ClearingTree tree_{parts_.context};
};

TEST_F(ClearingTreeTest, ARootInvitesAllItsNeighbours) {
  tree_.Open(now_);
  EXPECT_THAT(Sent(), ElementsAre("1 invitation", "2 invitation", "3 invitation"));
  EXPECT_EQ(tree_.parent(), std::nullopt);
  EXPECT_FALSE(tree_.gathered());
}

TEST_F(ClearingTreeTest, TheFirstToInviteIsTheParentAndThoseWhoAnswerAreChildren) {
  EXPECT_EQ(Hear(1, "invitation {}"), Event::kJoined);
  EXPECT_THAT(Sent(), ElementsAre("2 invitation", "3 invitation"));
  EXPECT_EQ(Hear(2, "tally {}"), Event::kAnswer);
  tree_.Accept(2);
  EXPECT_FALSE(tree_.gathered());
  EXPECT_EQ(Hear(3, "taken {}"), Event::kNothing);
  EXPECT_TRUE(tree_.gathered());
  EXPECT_EQ(tree_.parent(), 1U);
  EXPECT_THAT(tree_.children(), ElementsAre(2));
}

TEST_F(ClearingTreeTest, InvitationsThatCrossAnswerEachOther) {
  Hear(1, "invitation {}");
  Sent();
  Hear(2, "invitation {}");
  EXPECT_THAT(Sent(), IsEmpty());
  // This neighbour repeats itself, so the agent's own invitation has not reached it.
  Hear(3, "invitation {repeated_call: true}");
  EXPECT_THAT(Sent(), ElementsAre("3 taken"));
  EXPECT_TRUE(tree_.gathered());
  EXPECT_THAT(tree_.children(), IsEmpty());
}

TEST_F(ClearingTreeTest, AHigherClearingTakesOverAndALowerOneIsTurnedAway) {
  BuildTree();
  EXPECT_EQ(Hear(3, "invitation {}", "round: 1 rank: 3"), Event::kNothing);
  EXPECT_THAT(Sent(), ElementsAre("3 outdated"));
  EXPECT_EQ(Hear(3, "invitation {}", "round: 1 rank: 7"), Event::kJoined);
  EXPECT_EQ(Hear(2, "invitation {}", "round: 2 rank: 1"), Event::kJoined);
  EXPECT_EQ(tree_.parent(), 2U);
  EXPECT_THAT(tree_.children(), IsEmpty());
}

TEST_F(ClearingTreeTest, ARoundThatNoHeaderAnnouncedIsNotJoined) {
  EXPECT_EQ(Hear(1, "invitation {}", "round: 3 rank: 1"), Event::kNothing);
  EXPECT_FALSE(tree_.active());
}

TEST_F(ClearingTreeTest, AnUnansweredQuestionIsRepeatedLessAndLessOften) {
  BuildTree();
  BeginSecondSweep();
  const runtime::Duration retry = parts_.context.timing.retry;
  EXPECT_EQ(tree_.Advance(now_), now_ + retry);
  EXPECT_THAT(Sent(), IsEmpty());
  now_ += retry;
  EXPECT_EQ(tree_.Advance(now_), now_ + 2 * retry);
  EXPECT_THAT(Sent(), ElementsAre("2 question"));
}

TEST_F(ClearingTreeTest, ARepeatedQuestionGetsTheSameAnswerAndIsNotTakenTwice) {
  BuildTree();
  EXPECT_EQ(Hear(1, "invitation {repeated_call: true}"), Event::kNothing);
  EXPECT_THAT(Sent(), ElementsAre("1 tally"));
  BeginSecondSweep();
  EXPECT_EQ(Hear(1, "sweep: 1 question {}"), Event::kNothing);
  EXPECT_THAT(Sent(), IsEmpty());
}

TEST_F(ClearingTreeTest, OnlyTheFirstAnswerOfTheCurrentSweepCounts) {
  BuildTree();
  BeginSecondSweep();
  EXPECT_EQ(Hear(2, "sweep: 0 tally {}"), Event::kNothing);
  EXPECT_EQ(Hear(2, "sweep: 1 tally {}"), Event::kAnswer);
  tree_.Accept(2);
  EXPECT_EQ(Hear(2, "sweep: 1 tally {}"), Event::kNothing);
  EXPECT_THAT(Sent(), IsEmpty());
}

TEST_F(ClearingTreeTest, OnlyTheParentsNextQuestionCounts) {
  BuildTree();
  EXPECT_EQ(Hear(3, "sweep: 1 question {}"), Event::kNothing);
  EXPECT_EQ(Hear(1, "sweep: 2 question {}"), Event::kNothing);
  EXPECT_EQ(Hear(1, "sweep: 1 question {}"), Event::kQuestion);
}

TEST_F(ClearingTreeTest, TheLastAnswerIsStillRepeatedAfterTheEnd) {
  BuildTree();
  tree_.Finish();
  EXPECT_EQ(Hear(1, "sweep: 1 question {}"), Event::kNothing);
  Hear(1, "invitation {repeated_call: true}");
  EXPECT_THAT(Sent(), ElementsAre("1 tally"));
}

TEST_F(ClearingTreeTest, ANeighbourThatWasOnlyInvitedIsLeftOutWhenItsLinkFails) {
  Hear(1, "invitation {}");
  Sent();
  EXPECT_FALSE(tree_.LinkLost(2));
  EXPECT_FALSE(tree_.LinkLost(3));
  EXPECT_TRUE(tree_.gathered());
  EXPECT_EQ(Hear(2, "tally {}"), Event::kNothing);
  EXPECT_THAT(Sent(), ElementsAre("2 outdated"));
}

TEST_F(ClearingTreeTest, ItCannotDoWithoutItsParentOrAChild) {
  BuildTree();
  BeginSecondSweep();
  EXPECT_TRUE(tree_.LinkLost(1));
  EXPECT_TRUE(tree_.LinkLost(2));
  EXPECT_FALSE(tree_.LinkLost(3));
  EXPECT_EQ(Hear(1, "outdated {}"), Event::kBroken);
  EXPECT_EQ(Hear(2, "outdated {}"), Event::kBroken);
  EXPECT_EQ(Hear(3, "outdated {}"), Event::kNothing);
}

}  // namespace
}  // namespace evenkeel::agent
