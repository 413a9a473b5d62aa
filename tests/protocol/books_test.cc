// The coordinator's books, the distribution of the reserve and the settlement of retired members,
// each driven directly. All amounts are quanta in two periods.

#include "coordinator/ledger/books.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "coordinator/ledger/distribution.h"
#include "coordinator/ledger/settlement.h"
#include "coordinator/membership/member_registry.h"
#include "coordinator/sessions/member_sessions.h"

namespace evenkeel::coordinator {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// The members a, b and c lie on a line, and each has been granted 20 and 10. The reserve is empty.
class BooksTest : public testing::Test {
 protected:
  static constexpr uint64_t kLedger = 7;
  static constexpr uint64_t kSession = 99;
  // The incarnations, and the ids of the two edges.
  static constexpr uint64_t kA = 1;
  static constexpr uint64_t kB = 2;
  static constexpr uint64_t kC = 3;
  static constexpr uint64_t kEdgeAb = 1;
  static constexpr uint64_t kEdgeBc = 2;

  explicit BooksTest(v1::Sense sense = v1::SENSE_EQUAL) {
    v1::Terms terms;
    terms.set_quantum(1);
    terms.set_periods(2);
    terms.set_period_hours(1);
    terms.set_tau(2);
    terms.set_heartbeat(0.5);
    terms.set_sense(sense);
    books_.Open(kLedger, terms, Both(60, 30));
    books_.EditLedger().set_founded(true);
    registry_.Admit("a", {.session = 1, .incarnation = kA});
    registry_.Admit("b", {.session = 1, .incarnation = kB});
    registry_.Admit("c", {.session = 1, .incarnation = kC});
    books_.OpenEdge(kA, kB);
    books_.OpenEdge(kB, kC);
    GrantEvenly(books_, books_.Reserve(), {kA, kB, kC});
    Commit();
  }

  // Every test thus ends with a check of the invariants.
  void TearDown() override { Commit(); }

  static runtime::Amounts Both(int64_t first, int64_t second) {
    return runtime::Amounts::FromEntries({.periods = 2}, std::vector{first, second});
  }

  // Applies the books' writes to `records_`, and returns their keys.
  std::vector<std::string> Commit() {
    books_.TakeReassigned();
    std::vector<runtime::Record> writes;
    books_.TakeWrites(writes);
    std::vector<std::string> keys;
    for (const runtime::Record& write : writes) {
      keys.push_back(write.key);
      records_.erase(write.key);
      if (write.value) records_[write.key] = *write.value;
    }
    return keys;
  }

  // Delivers a report from a member that has its newest assignment.
  void Report(uint64_t incarnation, v1::Report report = {}) {
    const Member& member = books_.member(incarnation);
    report.set_ledger(kLedger);
    report.set_version(member.version());
    report.set_echo(now_.count());
    v1::Envelope envelope;
    envelope.set_from(member.name());
    envelope.set_incarnation(incarnation);
    envelope.set_session(incarnation);
    envelope.set_to_session(kSession);
    *envelope.mutable_report() = report;
    ASSERT_EQ(sessions_.Receive(envelope, now_), Sessions::Verdict::kAccepted);
  }

  // A report with the final counters of one edge, which are zero in the second period.
  static v1::Report Closed(uint64_t edge, int64_t given, int64_t received) {
    const auto fill = [](v1::RunningTotal& total, int64_t amount) {
      total.set_version(amount);  // The version of a running total rises with its amount.
      runtime::Fill(total.mutable_amounts(), Both(amount, 0));
    };
    v1::Report report;
    v1::Account& account = *report.add_closed();
    account.set_edge(edge);
    fill(*account.mutable_given(), given);
    fill(*account.mutable_received(), received);
    return report;
  }

  // Returns whether an heir has become active.
  bool Settle() {
    FoldClosedEdges(books_, sessions_);
    return SettleRetired(books_, log_);
  }

  std::vector<int64_t> GrantOf(uint64_t incarnation) const {
    const auto& grant = books_.member(incarnation).grant();
    return {grant.begin(), grant.end()};
  }

  const ClusterConfig config_{};
  runtime::Time now_ = runtime::FromSeconds(10);
  Books books_;
  MemberSessions sessions_{books_, kSession, now_};
  std::vector<runtime::LogLine> log_;
  MemberRegistry registry_{config_, books_, log_};
  runtime::Records records_;
};

TEST_F(BooksTest, AGrantComesOutOfTheReserveAndTouchesOneMember) {
  const uint64_t version = books_.member(kA).version();
  books_.SetTotal(Both(70, 30));
  books_.Grant(kA, Both(3, 0));
  books_.Grant(kA, Both(1, -2));
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(6, 2));
  const v1::Assignment assignment = books_.AssignmentOf(books_.member(kA));
  EXPECT_THAT(assignment.grant(), ElementsAre(24, 8));
  EXPECT_EQ(assignment.version(), version + 1);
  EXPECT_THAT(books_.TakeReassigned(), ElementsAre(kA));
  EXPECT_THAT(Commit(), ElementsAre("ledger", "member/1"));
  EXPECT_THAT(Commit(), IsEmpty());
}

TEST_F(BooksTest, ANewAddressReassignsTheNeighbours) {
  books_.SetAddress(kB, "there");
  EXPECT_THAT(books_.TakeReassigned(), ElementsAre(kA, kC));
  EXPECT_EQ(books_.AssignmentOf(books_.member(kA)).neighbours(0).address(), "there");
}

TEST_F(BooksTest, BooksThatDoNotAddUpAreNeverWritten) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_DEATH((books_.EditMember(kA).set_grant(1, 11), Commit()), "CheckInvariants");
}

TEST_F(BooksTest, ReopenedBooksGiveTheSameAssignments) {
  registry_.Retire(books_.member(kA), Member::STATE_RELEASED);
  Commit();
  Books reopened;
  ASSERT_EQ(reopened.Load(records_), absl::OkStatus());
  EXPECT_EQ(reopened.Current("a"), nullptr);
  EXPECT_EQ(reopened.InOrder().front()->name(), "c");
  for (const uint64_t incarnation : {kA, kB, kC}) {
    EXPECT_EQ(reopened.AssignmentOf(reopened.member(incarnation)).DebugString(),
              books_.AssignmentOf(books_.member(incarnation)).DebugString());
  }
}

TEST_F(BooksTest, DamagedRecordsAreRefused) {
  const auto load_with = [&](const std::string& key, const std::string& value) {
    runtime::Records records = records_;
    records.erase(key);
    if (!value.empty()) records[key] = value;
    return Books().Load(records);
  };
  const auto load_with_a = [&](const std::function<void(Member&)>& damage) {
    Member member = books_.member(kA);
    damage(member);
    return load_with("member/1", member.SerializeAsString());
  };
  const auto lost = [](const char* why) { return absl::DataLossError(why); };
  EXPECT_EQ(load_with_a([](Member&) {}), absl::OkStatus());
  EXPECT_EQ(load_with("ledger", ""), lost("the ledger's record is missing or damaged"));
  EXPECT_EQ(load_with("edge/1", "\xff"), lost("the record \"edge/1\" is damaged"));
  EXPECT_EQ(load_with("member/2", ""), lost("a member is missing"));
  EXPECT_EQ(load_with_a([](Member& a) { a.add_grant(0); }), lost("a grant is damaged"));
  EXPECT_EQ(load_with_a([](Member& a) { a.set_grant(1, 11); }),
            lost("the grants do not add up to the total"));
  EXPECT_EQ(load_with_a([](Member& a) { a.set_position(1); }),
            lost("a member's position is damaged"));
  EXPECT_EQ(load_with_a([](Member& a) { a.set_state(Member::STATE_RELEASED); }),
            lost("a retired member has an open edge"));
}

TEST_F(BooksTest, RollingRepeatsTheLastPeriodAndWritesOnlyTheLedger) {
  v1::Report report;
  runtime::Fill(report.mutable_holding(), Both(20, 10));
  Report(kA, report);
  books_.SetTotal(Both(65, 32));
  Commit();
  books_.MoveTo(1);
  books_.MoveTo(0);
  sessions_.FollowHorizon();
  EXPECT_EQ(books_.first_period(), 1);
  EXPECT_THAT(books_.ledger().total(), ElementsAre(32, 32));
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(2, 2));
  EXPECT_THAT(GrantOf(kA), ElementsAre(10, 10));
  EXPECT_THAT(sessions_.ReportOf(books_.member(kA))->holding(), ElementsAre(10, 10));
  EXPECT_THAT(books_.TakeReassigned(), IsEmpty());
  EXPECT_THAT(Commit(), ElementsAre("ledger"));

  Books reopened;
  ASSERT_EQ(reopened.Load(records_), absl::OkStatus());
  EXPECT_THAT(reopened.member(kA).grant(), ElementsAre(10, 10));
}

using DistributionTest = BooksTest;

TEST_F(DistributionTest, EvenSharesLoseNoQuantum) {
  books_.SetTotal(Both(68, 26));
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(GrantOf(kA), ElementsAre(22, 9));
  EXPECT_THAT(GrantOf(kB), ElementsAre(23, 9));
  EXPECT_THAT(GrantOf(kC), ElementsAre(23, 8));
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(0, 0));
}

TEST_F(DistributionTest, SilentMembersGetNothing) {
  now_ += books_.timing().silence;
  books_.SetTotal(Both(66, 30));
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(6, 0));
  Report(kC);
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(GrantOf(kC), ElementsAre(26, 10));
}

class CappedBooksTest : public BooksTest {
 protected:
  CappedBooksTest() : BooksTest(v1::SENSE_AT_MOST) {}

  // The member holds its grant, and can spare that much of it in the first period.
  void ReportSpare(uint64_t incarnation, int64_t spare, bool busy = false) {
    v1::Report report;
    runtime::Fill(report.mutable_holding(), GrantOf(incarnation));
    runtime::Fill(report.mutable_spare(), Both(spare, 0));
    report.set_busy(busy);
    Report(incarnation, report);
  }

  std::vector<int64_t> FirstGrants() const {
    return {GrantOf(kA)[0], GrantOf(kB)[0], GrantOf(kC)[0]};
  }
};

TEST_F(CappedBooksTest, ALoweredCapIsTakenInProportionToWhatMembersAtRestCanSpare) {
  books_.SetTotal(Both(52, 30));
  ReportSpare(kA, 12);
  ReportSpare(kB, 4);
  ReportSpare(kC, 0, /*busy=*/true);
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(FirstGrants(), ElementsAre(20, 20, 20));
  EXPECT_THAT(books_.ledger().cut(), ElementsAre(8, 0));

  ReportSpare(kC, 0);
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(FirstGrants(), ElementsAre(14, 18, 20));
  EXPECT_THAT(books_.ledger().cut(), ElementsAre(0, 0));
}

TEST_F(CappedBooksTest, ACapBelowTheMinimumsStopsDevicesFromTheLastOn) {
  books_.SetTotal(Both(30, 30));
  for (const uint64_t incarnation : {kA, kB, kC}) ReportSpare(incarnation, 2);
  Distribute(books_, sessions_, now_);
  EXPECT_THAT(FirstGrants(), ElementsAre(18, 12, 0));
}

TEST_F(CappedBooksTest, ALapsedMembersFallbackStaysInTheReserveUntilItIsDropped) {
  runtime::Fill(books_.EditMember(kA).mutable_fallback_need(), Both(6, 14));
  registry_.Retire(books_.member(kA), Member::STATE_LAPSED);
  Report(kB, Closed(kEdgeAb, 0, 0));
  Settle();
  // In the second period the fallback exceeds what a held, and yet nothing is taken back.
  EXPECT_EQ(Distributable(books_), Both(14, 0));
  registry_.DropFallback("a");
  EXPECT_EQ(Distributable(books_), Both(20, 10));
}

using SettlementTest = BooksTest;

TEST_F(SettlementTest, AnEdgeIsFoldedByWhatWasGivenOnceBothEndsHaveReported) {
  books_.CloseEdge(kEdgeAb);
  Report(kA, Closed(kEdgeAb, /*given=*/7, /*received=*/1));
  Settle();
  EXPECT_TRUE(books_.edges().contains(kEdgeAb));
  Report(kB, Closed(kEdgeAb, /*given=*/2, /*received=*/4));
  Settle();
  EXPECT_FALSE(books_.edges().contains(kEdgeAb));
  EXPECT_THAT(GrantOf(kA), ElementsAre(15, 10));
  EXPECT_THAT(GrantOf(kB), ElementsAre(25, 10));
}

TEST_F(SettlementTest, CountersOfAnOpenEdgeAreIgnored) {
  Report(kA, Closed(kEdgeAb, 7, 0));
  Report(kB, Closed(kEdgeAb, 0, 7));
  Settle();
  EXPECT_THAT(Commit(), IsEmpty());
}

TEST_F(SettlementTest, AReleasedHoldingIsFreedOnceAllNeighboursHaveReported) {
  registry_.Retire(books_.member(kB), Member::STATE_RELEASED);
  Report(kA, Closed(kEdgeAb, /*given=*/5, /*received=*/0));
  Settle();
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(0, 0));
  Report(kC, Closed(kEdgeBc, /*given=*/0, /*received=*/3));
  EXPECT_FALSE(Settle());
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(22, 10));
  EXPECT_THAT(GrantOf(kA), ElementsAre(15, 10));
  EXPECT_THAT(GrantOf(kC), ElementsAre(23, 10));
  Commit();
  EXPECT_THAT(records_, ElementsAre(testing::Key("ledger"), testing::Key("member/1"),
                                    testing::Key("member/3")));
}

TEST_F(SettlementTest, ReleasedNeighboursAreSettledTogether) {
  registry_.Retire(books_.member(kA), Member::STATE_RELEASED);
  registry_.Retire(books_.member(kB), Member::STATE_RELEASED);
  Settle();
  EXPECT_EQ(books_.members().size(), 3);
  Report(kC, Closed(kEdgeBc, /*given=*/4, /*received=*/0));
  Settle();
  EXPECT_EQ(books_.members().size(), 1);
  EXPECT_THAT(books_.ledger().reserve(), ElementsAre(44, 20));
}

TEST_F(SettlementTest, AnHeirGetsTheHoldingAndThePositionOfItsLostStore) {
  constexpr uint64_t kHeir = 4;
  registry_.Admit("a", {.session = 1, .incarnation = kHeir});
  EXPECT_FALSE(Settle());
  EXPECT_FALSE(books_.AssignmentOf(books_.member(kHeir)).active());
  Report(kB, Closed(kEdgeAb, /*given=*/0, /*received=*/6));
  EXPECT_TRUE(Settle());
  EXPECT_TRUE(books_.AssignmentOf(books_.member(kHeir)).active());
  EXPECT_THAT(GrantOf(kHeir), ElementsAre(14, 10));
  EXPECT_EQ(books_.member(kHeir).position(), 0);
}

}  // namespace
}  // namespace evenkeel::coordinator
