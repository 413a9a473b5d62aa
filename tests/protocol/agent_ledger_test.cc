// An agent's ledger, and the payments that are made from it.

#include <vector>

#include "agent/ledger/ledger.h"
#include "agent/ledger/payment.h"
#include "gmock/gmock.h"
#include "tests/protocol/agent_fixture.h"

namespace evenkeel::agent {
namespace {

TEST(AgentLedger, RunningTotalsMayWrapAround) {
  Ledger ledger;
  ledger.Adopt(TestAssignment({0}, {{1, "b"}}));
  const int64_t amount = runtime::kMostQuanta - 1;
  v1::RunningTotal total;
  total.add_amounts(0);
  std::vector<runtime::Record> writes;
  for (uint64_t version = 1; version <= 20; ++version) {
    total.set_version(version);
    total.set_amounts(0, runtime::WrappingSum(total.amounts(0), amount));
    ledger.Receive(1, total);
    ledger.Receive(1, total);
    ASSERT_EQ(ledger.holding()[0], amount);
    ledger.Give(1, InPeriods({amount}));
    ledger.TakeWrites("a", writes);
  }
  EXPECT_EQ(ledger.holding()[0], 0);
}

TEST(AgentPayment, PaysEachPeriodOnceItsInflowHasArrived) {
  TestParts parts("a", TestGenerator(1), TestAssignment({10, 10}, {{1, "b"}, {2, "c"}}));
  // It passes 5 from b to c in the first period, and gives b 3 of its own in the second.
  Payment payment = Payment::Plan(parts.device, parts.ledger.holding(),
                                  {{1, InPeriods({-5, 3})}, {2, InPeriods({5, 0})}})
                        .value();
  EXPECT_FALSE(payment.Advance(parts.ledger, parts.links));
  EXPECT_EQ(parts.ledger.holding(), InPeriods({10, 7}));

  parts.ledger.Receive(1, FromText<v1::RunningTotal>("version: 1 amounts: [5, 0]"));
  EXPECT_EQ(payment.Usable(parts.ledger.holding()), InPeriods({10, 7}));
  EXPECT_TRUE(payment.Advance(parts.ledger, parts.links));
  EXPECT_THAT(parts.ledger.account(2).given().amounts(), testing::ElementsAre(5, 0));
  EXPECT_EQ(payment.Change(), InPeriods({0, -3}));
}

TEST(AgentPayment, UnderACapNeverTakesARunningDeviceBelowItsMinimum) {
  const QuantisedDevice device =
      QuantisedDevice::Make(TestGenerator(1, 6), TestTerms("sense: SENSE_AT_MOST")).value();
  EXPECT_TRUE(Payment::Plan(device, InPeriods({10}), {{1, InPeriods({4})}}));
  EXPECT_FALSE(Payment::Plan(device, InPeriods({10}), {{1, InPeriods({5})}}));
  // A device that waits for its minimum can spare all that it has.
  EXPECT_TRUE(Payment::Plan(device, InPeriods({5}), {{1, InPeriods({5})}}));
}

}  // namespace
}  // namespace evenkeel::agent
