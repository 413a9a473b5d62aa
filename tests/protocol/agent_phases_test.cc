// The transitions of agent/membership/lifecycle.h. The test plays the coordinator and a neighbour.

#include <memory>
#include <string>
#include <vector>

#include "agent/agent.h"
#include "gmock/gmock.h"
#include "tests/protocol/agent_fixture.h"

namespace evenkeel::agent {
namespace {

using testing::ElementsAre;

class AgentPhasesTest : public testing::Test {
 protected:
  AgentPhasesTest() { Restart(); }

  void Restart() {
    agent_ =
        std::make_unique<Agent>(AgentOptions{.agent = entry_, .entropy = ++starts_}, store_, now_);
    setpoint_.Clear();
    Advance();
  }

  // Carries out the agent's effects, a little later so that any news is due to be reported.
  void Advance(runtime::Duration wait = std::chrono::milliseconds(20)) {
    now_ += wait;
    runtime::Effects effects;
    agent_->Advance(now_, effects);
    for (const runtime::Record& write : effects.writes) {
      store_.erase(write.key);
      if (write.value) store_[write.key] = *write.value;
    }
    if (!effects.setpoints.empty()) setpoint_ = effects.setpoints.back().setpoint;
    for (const runtime::Outgoing& sent : effects.sends) {
      if (sent.envelope.has_report()) report_ = sent.envelope.report();
    }
  }

  uint64_t incarnation() const { return agent_->HeaderToCoordinator().incarnation(); }

  // From the coordinator of `ledger`, in answer to a report that was sent just now.
  void Direct(v1::Directive directive, uint64_t ledger = 1) {
    v1::Envelope envelope;
    envelope.set_incarnation(ledger);
    envelope.set_session(ledger);
    envelope.set_to_session(agent_->HeaderToCoordinator().session());
    directive.set_clock(now_.count());
    if (directive.echo() == 0) directive.set_echo(now_.count());
    *envelope.mutable_directive() = directive;
    agent_->Receive(envelope, now_);
    Advance();
  }

  // Grants 12. `changes` are merged into the assignment.
  v1::Directive Assigning(const std::string& changes = "") const {
    auto directive = FromText<v1::Directive>("member: true");
    v1::Assignment& assignment = *directive.mutable_assignment() = TestAssignment({12}, {{1, "b"}});
    assignment.set_incarnation(incarnation());
    assignment.MergeFrom(FromText<v1::Assignment>(changes));
    return directive;
  }

  void HearNeighbour(const std::string& message) {
    auto envelope = FromText<v1::Envelope>("from: 'b' incarnation: 1 session: 1");
    envelope.set_to_session(agent_->HeaderToCoordinator().session());
    *envelope.mutable_peer() = FromText<v1::PeerMessage>("edge: 1 vouched: true " + message);
    agent_->Receive(envelope, now_);
    Advance();
  }

  void ExpectAppliesAsNew(uint64_t old_incarnation) {
    EXPECT_EQ(agent_->phase(), Phase::kApplying);
    EXPECT_NE(incarnation(), old_incarnation);
    EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_WAITING);
    EXPECT_FALSE(store_.contains(runtime::kSeatKey));
  }

  v1::Agent entry_ = TestGenerator(1);
  runtime::Time now_ = std::chrono::seconds(100);
  uint64_t starts_ = 0;
  runtime::Records store_;
  std::unique_ptr<Agent> agent_;
  v1::Setpoint setpoint_;
  v1::Report report_;
};

TEST_F(AgentPhasesTest, AppliesUntilItIsAssignedAndThenTrades) {
  EXPECT_EQ(agent_->phase(), Phase::kApplying);
  EXPECT_EQ(agent_->Update({}, now_).status().code(), absl::StatusCode::kUnavailable);
  Direct(Assigning());
  EXPECT_EQ(agent_->phase(), Phase::kTrading);
  EXPECT_THAT(setpoint_.x(), ElementsAre(12));
  HearNeighbour("given {version: 1 amounts: 3}");
  EXPECT_THAT(setpoint_.x(), ElementsAre(15));
}

TEST_F(AgentPhasesTest, AdoptsNoAssignmentThatIsForeignLateOrOld) {
  Direct(Assigning("incarnation: 2"));
  v1::Directive late = Assigning();
  late.set_echo(now_.count());
  Advance(runtime::Timing(TestTerms()).silence);
  Direct(late);
  EXPECT_EQ(agent_->phase(), Phase::kApplying);

  Direct(Assigning("version: 2"));
  Direct(Assigning("version: 1"));
  Direct(Assigning("version: 3 ledger: 2"), 2);
  EXPECT_EQ(report_.ledger(), 1U);
  EXPECT_EQ(report_.version(), 2U);
}

TEST_F(AgentPhasesTest, RebuildsWhileItsAssignmentIsNotActive) {
  v1::Directive inactive = Assigning();
  inactive.mutable_assignment()->set_active(false);
  Direct(inactive);
  EXPECT_EQ(agent_->phase(), Phase::kRebuilding);
  EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_WAITING);
  Direct(Assigning("version: 2"));
  EXPECT_EQ(agent_->phase(), Phase::kTrading);
}

TEST_F(AgentPhasesTest, IsUnfitWhileTheTermsDoNotSuitItsDevice) {
  Direct(Assigning());
  // This method takes no device that has limits.
  Direct(Assigning("version: 2 terms {method: 'center-free'}"));
  EXPECT_EQ(agent_->phase(), Phase::kUnfit);
  EXPECT_THAT(report_.trouble(), testing::HasSubstr("center-free"));
  EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_WAITING);
  Direct(Assigning("version: 3"));
  EXPECT_EQ(agent_->phase(), Phase::kTrading);
  EXPECT_EQ(report_.trouble(), "");
}

TEST_F(AgentPhasesTest, ARecallFreezesTheHoldingUntilTheNewLedgerAssignsIt) {
  Direct(Assigning());
  Direct(FromText<v1::Directive>("recall: 1"), 2);
  EXPECT_EQ(agent_->phase(), Phase::kRecalled);
  EXPECT_EQ(report_.recalled_by(), 2U);
  HearNeighbour("given {version: 1 amounts: 3}");
  EXPECT_THAT(setpoint_.x(), ElementsAre(12));

  Restart();
  Direct(Assigning("version: 2"));
  EXPECT_EQ(agent_->phase(), Phase::kRecalled);
  Direct(Assigning("ledger: 2"), 2);
  EXPECT_EQ(agent_->phase(), Phase::kTrading);
}

TEST_F(AgentPhasesTest, UnderACapARecallEndsAMembershipThatNobodyVouchedFor) {
  Direct(Assigning("terms {sense: SENSE_AT_MOST}"));
  Restart();
  const uint64_t old = incarnation();
  Direct(FromText<v1::Directive>("recall: 1"), 2);
  ExpectAppliesAsNew(old);
}

TEST_F(AgentPhasesTest, AppliesAgainOnceItIsReleased) {
  Direct(Assigning());
  const uint64_t old = incarnation();
  v1::Directive released;
  released.set_retired(old);
  Direct(released);
  ExpectAppliesAsNew(old);
}

TEST_F(AgentPhasesTest, AppliesAgainWhenANeighbourHasMoreThanItsStoreGave) {
  Direct(Assigning());
  const uint64_t old = incarnation();
  HearNeighbour("acknowledged: 1");
  ExpectAppliesAsNew(old);
}

TEST_F(AgentPhasesTest, AppliesAgainWithADamagedStore) {
  Direct(Assigning());
  const uint64_t old = incarnation();
  store_[runtime::kSeatKey] = "\xff";
  Restart();
  ExpectAppliesAsNew(old);
}

TEST_F(AgentPhasesTest, AfterARestartUnderACapPublishesOnlyOnceItIsVouchedFor) {
  Direct(Assigning("terms {sense: SENSE_AT_MOST}"));
  Restart();
  Advance(std::chrono::seconds(60));
  EXPECT_EQ(agent_->phase(), Phase::kTrading);
  EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_WAITING);
  HearNeighbour("");
  EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_RUNNING);
}

TEST_F(AgentPhasesTest, AfterARestartWithoutACapWaitsOneSilenceAtMost) {
  Direct(Assigning());
  Restart();
  EXPECT_EQ(setpoint_.state(), v1::SETPOINT_STATE_WAITING);
  Advance(runtime::Timing().silence);
  EXPECT_THAT(setpoint_.x(), ElementsAre(12));
}

TEST(AgentLifecycleDeathTest, NoPhaseIsEnteredWhileItsPartsAreInUse) {
  Lifecycle lifecycle;
  {
    const auto trading = lifecycle.Borrow();
    EXPECT_DEATH(lifecycle.EnterRebuilding(), "borrowers_ == 0");
  }
  lifecycle.EnterRebuilding();
  EXPECT_EQ(lifecycle.phase(), Phase::kRebuilding);
}

}  // namespace
}  // namespace evenkeel::agent
