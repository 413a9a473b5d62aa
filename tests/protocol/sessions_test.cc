// The session table, alone and as each of the two coordinators uses it.

#include "coordinator/sessions/sessions.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <memory>
#include <string>

#include "coordinator/coordinator.h"
#include "coordinator/sessions/member_sessions.h"
#include "tests/protocol/cluster.h"

namespace evenkeel::coordinator {
namespace {

using Takeover = Sessions::Takeover;
using Verdict = Sessions::Verdict;

constexpr uint64_t kOwnSession = 99;

// In all these tests the heartbeat is half a second, so a silence lasts two seconds.
runtime::Time Second(double seconds) { return runtime::FromSeconds(seconds); }

// A report that was sent at that second, by a process that had just heard the coordinator.
v1::Envelope EchoingReport(const std::string& name, uint64_t session, double second) {
  v1::Envelope envelope;
  envelope.set_from(name);
  envelope.set_incarnation(1);
  envelope.set_session(session);
  envelope.set_to_session(kOwnSession);
  envelope.mutable_report()->set_clock(Second(second).count());
  envelope.mutable_report()->set_echo(Second(second).count());
  return envelope;
}

v1::Envelope TroubleFrom(const std::string& name, const std::string& text) {
  v1::Envelope envelope = EchoingReport(name, 1, 0);
  envelope.set_trouble(text);
  return envelope;
}

class SessionsTest : public testing::Test {
 protected:
  Verdict Receive(const v1::Envelope& envelope, double second) {
    return sessions_.Receive(envelope, Takeover::kWhenVacant, Second(second));
  }
  // Delivers a report of the agent "a" without delay.
  Verdict Report(uint64_t session, double second, Takeover takeover = Takeover::kWhenVacant) {
    return sessions_.Receive(EchoingReport("a", session, second), takeover, Second(second));
  }

  runtime::Timing timing_;
  Sessions sessions_{kOwnSession, timing_};
};

TEST_F(SessionsTest, ANewSessionMustEchoThisCoordinatorsRecentClock) {
  v1::Envelope to_another = EchoingReport("a", 1, 10);
  to_another.set_to_session(kOwnSession + 1);
  EXPECT_EQ(Receive(to_another, 10), Verdict::kPending);
  EXPECT_EQ(Receive(EchoingReport("a", 1, 8), 10), Verdict::kPending);
  EXPECT_EQ(sessions_.Find("a"), nullptr);
  EXPECT_EQ(Receive(EchoingReport("a", 1, 8.1), 10), Verdict::kAccepted);
}

TEST_F(SessionsTest, AnOvertakenReportChangesNothing) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  EXPECT_EQ(Receive(EchoingReport("a", 1, 9), 11), Verdict::kOutdated);
  EXPECT_EQ(sessions_.Find("a")->report.clock(), Second(10).count());
  EXPECT_EQ(sessions_.Silence("a", Second(11)), Second(1));
}

TEST_F(SessionsTest, ASuccessorWaitsUntilTheIncumbentIsSilent) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  EXPECT_EQ(Report(2, 10.5), Verdict::kPending);
  EXPECT_EQ(Report(2, 11.9), Verdict::kPending);
  EXPECT_EQ(Report(2, 12), Verdict::kAccepted);
  EXPECT_EQ(sessions_.Find("a")->session, 2);
}

TEST_F(SessionsTest, OnlyTheIncumbentsDisconnectionEndsThatWait) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  sessions_.Disconnected("a", 2);
  EXPECT_EQ(Report(2, 10.1), Verdict::kPending);
  sessions_.Disconnected("a", 1);
  EXPECT_EQ(Report(2, 10.2), Verdict::kAccepted);
  EXPECT_TRUE(sessions_.Find("a")->connected());
}

TEST_F(SessionsTest, ARivalIsADuplicateOnlyOnceBothWereAliveTogether) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  ASSERT_EQ(Report(2, 11), Verdict::kPending);
  // This report arrives after the rival's, but may be the last of a process that died before it.
  ASSERT_EQ(Receive(EchoingReport("a", 1, 10.9), 11.1), Verdict::kAccepted);
  EXPECT_EQ(Report(2, 11.2), Verdict::kPending);
  ASSERT_EQ(Report(1, 11.3), Verdict::kAccepted);
  EXPECT_EQ(Report(2, 11.4), Verdict::kDuplicate);
}

TEST_F(SessionsTest, StricterRulesProtectAnOwnerThatHasNotReported) {
  EXPECT_TRUE(sessions_.Silent("a", Second(10)));
  sessions_.RestartSilences(Second(10));
  EXPECT_FALSE(sessions_.Silent("a", Second(11)));
  EXPECT_EQ(Report(2, 11, Takeover::kWhenSilent), Verdict::kPending);
  EXPECT_EQ(Report(2, 12, Takeover::kNever), Verdict::kPending);
  EXPECT_EQ(Report(2, 12, Takeover::kWhenSilent), Verdict::kAccepted);
}

TEST_F(SessionsTest, AReportThatWasUnderWayCannotBringAForgottenSessionBack) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  sessions_.Forget("a", Second(11));
  EXPECT_EQ(Receive(EchoingReport("a", 1, 10.9), 11.1), Verdict::kPending);
  EXPECT_EQ(Report(1, 11.2), Verdict::kAccepted);
}

TEST_F(SessionsTest, SilenceFollowsAChangeOfTheHeartbeat) {
  ASSERT_EQ(Report(1, 10), Verdict::kAccepted);
  EXPECT_TRUE(sessions_.Silent("a", Second(13)));
  timing_.silence = Second(4);
  EXPECT_FALSE(sessions_.Silent("a", Second(13)));
}

TEST_F(SessionsTest, CountsAddUpOverRestarts) {
  const auto report_steps = [&](uint64_t session, double second, int steps) {
    v1::Envelope envelope = EchoingReport("a", session, second);
    envelope.mutable_report()->mutable_counts()->set_steps(steps);
    return Receive(envelope, second);
  };
  ASSERT_EQ(report_steps(1, 10, 5), Verdict::kAccepted);
  ASSERT_EQ(report_steps(1, 11, 7), Verdict::kAccepted);
  ASSERT_EQ(report_steps(2, 20, 3), Verdict::kAccepted);
  EXPECT_EQ(sessions_.counts().steps(), 10);
}

TEST_F(SessionsTest, TroubleEndsWithAReportADisconnectionOrASilence) {
  sessions_.NoteTrouble(TroubleFrom("a", "full"), Second(10));
  EXPECT_EQ(sessions_.Trouble("a", Second(11.9)), "full");
  EXPECT_EQ(sessions_.Trouble("a", Second(12)), "");
  ASSERT_EQ(Report(1, 12), Verdict::kAccepted);
  sessions_.NoteTrouble(TroubleFrom("a", "full"), Second(13));
  ASSERT_EQ(Report(1, 13), Verdict::kAccepted);
  EXPECT_EQ(sessions_.Trouble("a", Second(13)), "");
  sessions_.NoteTrouble(TroubleFrom("a", "full"), Second(14));
  sessions_.Disconnected("a", 1);
  EXPECT_EQ(sessions_.Trouble("a", Second(14)), "");
}

TEST_F(SessionsTest, OverlongTroubleIsDropped) {
  sessions_.NoteTrouble(TroubleFrom("a", std::string(Sessions::kLongestTrouble + 1, 'x')),
                        Second(1));
  EXPECT_EQ(sessions_.Find("a"), nullptr);
}

// The members a and b are neighbours with the incarnations 1 and 2. The table starts at second 10.
class MemberSessionsTest : public testing::Test {
 protected:
  MemberSessionsTest() {
    v1::Terms terms;
    terms.set_periods(1);
    books_.Open(7, terms, runtime::Amounts({.periods = 1}));
    for (const char* name : {"a", "b"}) {
      Member member;
      member.set_name(name);
      member.set_incarnation(books_.current_count() + 1);
      books_.Admit(member);
    }
    books_.OpenEdge(1, 2);
  }

  Verdict ReportAsA(uint64_t incarnation, double second) {
    v1::Envelope envelope = EchoingReport("a", 5, second);
    envelope.set_incarnation(incarnation);
    return sessions_.Receive(envelope, Second(second));
  }

  Verdict ReportAsB(double second, bool hears_a) {
    v1::Envelope envelope = EchoingReport("b", 6, second);
    envelope.set_incarnation(2);
    envelope.mutable_report()->set_ledger(7);
    envelope.mutable_report()->set_version(books_.member(2).version());
    if (!hears_a) envelope.mutable_report()->add_silent_neighbours("a");
    return sessions_.Receive(envelope, Second(second));
  }

  Books books_;
  MemberSessions sessions_{books_, kOwnSession, Second(10)};
};

TEST_F(MemberSessionsTest, AMembersOwnStoreGetsItsNameAtOnce) {
  EXPECT_EQ(ReportAsA(/*incarnation=*/1, 10), Verdict::kAccepted);
}

TEST_F(MemberSessionsTest, AnotherStoreWaitsUntilNobodyHearsTheMember) {
  EXPECT_EQ(ReportAsA(/*incarnation=*/3, 11), Verdict::kPending);
  ASSERT_EQ(ReportAsB(13, /*hears_a=*/true), Verdict::kAccepted);
  EXPECT_EQ(ReportAsA(3, 13), Verdict::kPending);
  ASSERT_EQ(ReportAsB(14, /*hears_a=*/false), Verdict::kAccepted);
  EXPECT_EQ(ReportAsA(3, 14), Verdict::kAccepted);
  EXPECT_EQ(sessions_.ReportOf(books_.member(1)), nullptr);
}

// A projection's coordinator, whose agent "a" has reported at second 10 as session 1.
class TeamSessionsTest : public testing::Test {
 protected:
  TeamSessionsTest() { Deliver(TeamReport("a", 1, 10), 10); }

  v1::Envelope TeamReport(const std::string& name, uint64_t session, double second) const {
    v1::Envelope envelope = EchoingReport(name, session, second);
    envelope.set_to_session(coordinator_->HeaderToCoordinator().session());
    envelope.mutable_report()->mutable_team()->set_kind("projection");
    return envelope;
  }

  // Returns the directive that the sender gets in answer, or an empty one.
  v1::Directive Deliver(const v1::Envelope& envelope, double second) {
    runtime::Effects effects;
    coordinator_->Receive(envelope, Second(second));
    coordinator_->Advance(Second(second), effects);
    for (const runtime::Outgoing& sent : effects.sends) {
      if (sent.envelope.to_session() == envelope.session()) return sent.envelope.directive();
    }
    return {};
  }

  v1::ClusterStatus Status(double second) const { return coordinator_->Status(Second(second)); }

  const problems::Input roster_ = sim::InputOf(R"(
problem: projection
point: [9, 9]
agents: [{name: a, ball: {radius: 10}}, {name: b, ball: {radius: 8}}])");
  std::unique_ptr<Coordinator> coordinator_ = Coordinator::Make(roster_, {}, 1, Second(9)).value();
};

TEST_F(TeamSessionsTest, ASecondProcessOfOneNameIsRefused) {
  EXPECT_EQ(Deliver(TeamReport("a", 2, 10.1), 10.1).refusal(), "");
  EXPECT_TRUE(Deliver(TeamReport("a", 1, 10.2), 10.2).member());
  EXPECT_EQ(Deliver(TeamReport("a", 2, 10.3), 10.3).refusal(), Sessions::kDuplicateRefusal);
}

TEST_F(TeamSessionsTest, AnEchoOfAnotherCoordinatorsClockDoesNotGetASuccessorRefused) {
  v1::Envelope last_words = TeamReport("a", 1, 10.1);
  last_words.set_to_session(last_words.to_session() + 2);
  last_words.mutable_report()->set_echo(Second(5000).count());
  Deliver(last_words, 10.1);
  EXPECT_EQ(Deliver(TeamReport("a", 2, 10.5), 10.5).refusal(), "");
  EXPECT_TRUE(Deliver(TeamReport("a", 2, 12.5), 12.5).member());
}

TEST_F(TeamSessionsTest, OnlyAFreshReportAdmitsANewcomer) {
  const uint32_t epoch = Status(10).epoch();
  EXPECT_FALSE(Deliver(TeamReport("c", 3, 7), 10).member());
  EXPECT_EQ(Status(10).members_size(), 2);
  EXPECT_TRUE(Deliver(TeamReport("c", 3, 10), 10).member());
  EXPECT_EQ(Status(10).members_size(), 3);
  EXPECT_EQ(Status(10).epoch(), epoch + 1);
}

TEST_F(TeamSessionsTest, TheTroubleOfAProcessThatHasGoneIsNotShown) {
  Deliver(TroubleFrom("a", "the disk is full"), 11);
  EXPECT_EQ(Status(12).members(0).trouble(), "the disk is full");
  EXPECT_EQ(Status(13).members(0).trouble(), "");
}

TEST_F(TeamSessionsTest, AnAgentsTextsReachTheStatusWithoutControlCharacters) {
  v1::Envelope envelope = TeamReport("a", 1, 11);
  envelope.mutable_report()->set_address("\x1b[2Jhost");
  v1::TeamReport& state = *envelope.mutable_report()->mutable_team();
  state.set_briefed(true);
  state.set_team(coordinator_->HeaderToCoordinator().incarnation());
  state.set_epoch(Status(11).epoch());
  state.set_refusal("\x1b[2Jmisfit");
  Deliver(envelope, 11);
  Deliver(TroubleFrom("a", "\x1b[2Jfull"), 11);

  const auto escaped = [](const char* end) {
    return testing::AllOf(testing::EndsWith(end), testing::Not(testing::HasSubstr("\x1b")));
  };
  const v1::ClusterStatus status = Status(11);
  EXPECT_THAT(status.members(0).address(), escaped("host"));
  EXPECT_THAT(status.members(0).trouble(), escaped("full"));
  EXPECT_THAT(status.refusal(), escaped("misfit"));
}

}  // namespace
}  // namespace evenkeel::coordinator
