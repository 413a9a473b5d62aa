// Whole clearings among three agents on a line, whose messages the test carries by hand.

#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "agent/clearing/participant.h"
#include "gmock/gmock.h"
#include "tests/protocol/agent_fixture.h"

namespace evenkeel::agent {
namespace {

using testing::ElementsAre;

// The line is a - b - c. At first a holds all 40, and the optimum is 10, 10 and 20, at a price
// of 20.
class ClearingParticipantTest : public testing::Test {
 protected:
  struct Member {
    Member(const std::string& name, double quadratic, const v1::Assignment& assignment)
        : parts(name, TestGenerator(quadratic), assignment), clearing(parts.context) {}
    TestParts parts;
    ClearingParticipant clearing;
  };

  ClearingParticipantTest() {
    members_["a"] = std::make_unique<Member>("a", 1, TestAssignment({40}, {{1, "b"}}));
    members_["b"] = std::make_unique<Member>("b", 1, TestAssignment({0}, {{1, "a"}, {2, "c"}}));
    members_["c"] = std::make_unique<Member>("c", 0.5, TestAssignment({0}, {{2, "b"}}));
  }

  ClearingParticipant& Of(const std::string& name) { return members_.at(name)->clearing; }

  std::vector<int64_t> Holdings() const {
    std::vector<int64_t> holdings;
    holdings.reserve(members_.size());
    for (const auto& [name, member] : members_)
      holdings.push_back(member->parts.ledger.holding()[0]);
    return holdings;
  }

  void Deliver(const v1::Envelope& envelope) {
    Member& member = *members_.at(envelope.to());
    const v1::PeerMessage& message = envelope.peer();
    ASSERT_NE(member.parts.links.Receive(envelope, now_).link, nullptr);
    if (message.has_clearing()) member.clearing.Receive(message.edge(), message.clearing(), now_);
    member.clearing.CheckInvariants();
  }

  // Carries messages until none is left, while no time passes.
  void Carry() {
    std::deque<v1::Envelope> queue;
    for (int carried = 0; carried < 10000; ++carried) {
      for (const auto& [name, member] : members_) {
        member->parts.links.Tick(now_);
        member->clearing.Advance(now_);
        member->clearing.CheckInvariants();
        ASSERT_GE(member->parts.ledger.holding()[0], 0) << name << " gave what it did not have";
        for (v1::Envelope& sent : member->parts.Flush(now_)) queue.push_back(std::move(sent));
      }
      if (queue.empty()) return;
      for (int copies = copies_(queue.front()); copies > 0; --copies) Deliver(queue.front());
      queue.pop_front();
    }
    FAIL() << "the messages never end";
  }

  void Clear(const std::string& root) {
    Of(root).Open(now_);
    Carry();
  }

  // Lets enough time pass for questions and running totals to be repeated that many times.
  void Wait(int ticks) {
    for (int tick = 0; tick < ticks; ++tick) {
      now_ += runtime::Timing(TestTerms()).tick;
      Carry();
    }
  }

  void LoseEvery(const std::string& step, const std::string& from) {
    copies_ = [=](const v1::Envelope& envelope) {
      return envelope.from() == from && StepOf(envelope.peer().clearing()) == step ? 0 : 1;
    };
  }
  void LoseNothing() {
    copies_ = [](const v1::Envelope& /*envelope*/) { return 1; };
  }

  void ExpectOptimum() {
    EXPECT_THAT(Holdings(), ElementsAre(10, 10, 20));
    for (const auto& [name, member] : members_) {
      const ClearingParticipant& clearing = member->clearing;
      EXPECT_FALSE(clearing.busy()) << name;
      EXPECT_EQ(clearing.state(), ClearingState::kSettled) << name;
      EXPECT_EQ(clearing.finding().agents(), 3U) << name;
      EXPECT_THAT(clearing.finding().price(), ElementsAre(testing::DoubleNear(20, 1e-6))) << name;
    }
  }

  runtime::Time now_ = kTestStart;
  std::map<std::string, std::unique_ptr<Member>> members_;
  // How many copies of a message arrive. It may change the message too.
  std::function<int(v1::Envelope&)> copies_ = [](const v1::Envelope& /*envelope*/) { return 1; };
};

TEST_F(ClearingParticipantTest, PaysTheOptimumInTheLastSweep) {
  std::vector<std::string> steps;
  copies_ = [&](const v1::Envelope& envelope) {
    const std::string step = StepOf(envelope.peer().clearing());
    if (envelope.peer().edge() == 1 && !step.empty() && step != "question" && step != "tally") {
      steps.push_back(step);
    }
    if (step == "proposal") {
      EXPECT_THAT(Holdings(), ElementsAre(40, 0, 0));
    }
    return 1;
  };
  Clear("a");
  ExpectOptimum();
  EXPECT_THAT(steps, ElementsAre("invitation", "award", "proposal", "settlement", "settled"));
}

TEST_F(ClearingParticipantTest, PaysTowardsTheRootToo) {
  Clear("c");
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, ClearingsThatMeetBecomeOne) {
  Of("a").Open(now_);
  Clear("c");
  ExpectOptimum();
  EXPECT_EQ(Of("a").finding().clearing(), Of("c").finding().clearing());
}

TEST_F(ClearingParticipantTest, PaysNothingWhereNothingIsGained) {
  Clear("b");
  const uint64_t first = Of("a").finding().clearing();
  Clear("b");
  ExpectOptimum();
  EXPECT_NE(Of("a").finding().clearing(), first);
  EXPECT_EQ(members_["b"]->parts.work.steps, 1);
}

TEST_F(ClearingParticipantTest, EndsThoughTheFirstCopyOfEveryMessageIsLost) {
  std::set<std::string> seen;
  copies_ = [&](const v1::Envelope& envelope) {
    return seen.insert(envelope.SerializeAsString()).second ? 0 : 1;
  };
  Clear("a");
  EXPECT_TRUE(Of("a").busy());
  Wait(200);
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, CountsAndPaysOnceThoughEveryMessageArrivesTwice) {
  copies_ = [](const v1::Envelope& /*envelope*/) { return 2; };
  Clear("a");
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, IgnoresTheMessagesOfAnEarlierClearing) {
  std::vector<v1::Envelope> earlier;
  copies_ = [&](const v1::Envelope& envelope) {
    earlier.push_back(envelope);
    return 1;
  };
  Clear("a");
  LoseEvery("proposal", "c");
  Clear("a");
  for (const v1::Envelope& envelope : earlier) Deliver(envelope);
  EXPECT_TRUE(Of("b").busy());
  LoseNothing();
  Wait(1);
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, PassesOnOnlyWhatHasArrived) {
  copies_ = [](v1::Envelope& envelope) {
    if (envelope.from() == "a") envelope.mutable_peer()->clear_given();
    return 1;
  };
  Clear("a");
  EXPECT_THAT(Holdings(), ElementsAre(10, 0, 0));
  EXPECT_TRUE(Of("a").busy());
  LoseNothing();
  Wait(1);
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, GoesOnWithoutAChildThatDisappears) {
  LoseEvery("proposal", "c");
  Clear("a");
  members_["b"]->parts.links.Disconnected("c", 1);
  Of("b").LinkLost(2);
  EXPECT_EQ(Of("b").state(), ClearingState::kBroken);
  EXPECT_THAT(Holdings(), ElementsAre(40, 0, 0));
  Clear("b");
  EXPECT_THAT(Holdings(), ElementsAre(20, 20, 0));
  EXPECT_EQ(Of("a").finding().agents(), 2U);
  EXPECT_FALSE(Of("a").busy());
}

TEST_F(ClearingParticipantTest, ReplacesARootThatDisappears) {
  LoseEvery("settlement", "c");
  Clear("c");
  members_["b"]->parts.links.Disconnected("c", 1);
  copies_ = [](const v1::Envelope& envelope) { return envelope.from() == "c" ? 0 : 1; };
  Of("b").LinkLost(2);
  EXPECT_EQ(Of("b").state(), ClearingState::kBroken);
  EXPECT_TRUE(Of("a").busy());
  Clear("b");
  EXPECT_THAT(Holdings(), ElementsAre(20, 20, 0));
  EXPECT_EQ(Of("a").state(), ClearingState::kSettled);
}

TEST_F(ClearingParticipantTest, AChangeMeanwhileLeavesTheNextClearingToTheRoot) {
  LoseEvery("proposal", "c");
  Clear("a");
  Of("c").Unsettle();
  LoseNothing();
  Wait(1);
  EXPECT_THAT(Holdings(), ElementsAre(10, 10, 20));
  EXPECT_EQ(Of("a").state(), ClearingState::kUnsettled);
  EXPECT_EQ(Of("b").state(), ClearingState::kSettled);
  EXPECT_EQ(Of("c").state(), ClearingState::kDelegated);
}

TEST_F(ClearingParticipantTest, OnlyAnUnexpectedChangeOfHoldingUnsettles) {
  Clear("a");
  members_["a"]->parts.links.Give(1, InPeriods({3}));
  Carry();
  Of("a").ExpectChange(InPeriods({-3}));
  Of("a").CheckHolding();
  Of("b").CheckHolding();
  EXPECT_EQ(Of("a").state(), ClearingState::kSettled);
  EXPECT_EQ(Of("b").state(), ClearingState::kUnsettled);
}

TEST_F(ClearingParticipantTest, AsksAgainAfterAMalformedAnswer) {
  copies_ = [](v1::Envelope& envelope) {
    if (envelope.peer().clearing().has_proposal()) {
      envelope.mutable_peer()->mutable_clearing()->mutable_proposal()->clear_change();
    }
    return 1;
  };
  Clear("a");
  EXPECT_THAT(Holdings(), ElementsAre(40, 0, 0));
  LoseNothing();
  Wait(1);
  ExpectOptimum();
}

TEST_F(ClearingParticipantTest, LeavesAClearingWhoseSettlementIsMalformed) {
  copies_ = [](v1::Envelope& envelope) {
    if (envelope.peer().clearing().has_settlement()) {
      envelope.mutable_peer()->mutable_clearing()->mutable_settlement()->set_flow(
          0, std::numeric_limits<int64_t>::min());
    }
    return 1;
  };
  Clear("c");
  EXPECT_EQ(Of("b").state(), ClearingState::kBroken);
  EXPECT_THAT(Holdings(), ElementsAre(40, 0, 0));
}

}  // namespace
}  // namespace evenkeel::agent
