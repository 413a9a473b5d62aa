// From a clearing's award to changes of whole quanta.

#include <vector>

#include "agent/clearing/proposal.h"
#include "gmock/gmock.h"
#include "tests/protocol/agent_fixture.h"

namespace evenkeel::agent {
namespace {

using testing::ElementsAre;

// For a generator between 5 and 20, whose cost is x^2.
Proposal ProposalOf(int64_t holding, double target, const std::string& terms = "") {
  const QuantisedDevice device =
      QuantisedDevice::Make(TestGenerator(1, 5, 20), TestTerms(terms)).value();
  return Propose(device, InPeriods({holding}), std::vector<double>{target});
}

std::vector<int64_t> Apportioned(int64_t inflow, const Proposal& own, const Proposal& child) {
  const std::vector<const Proposal*> parts = {&own, &child};
  const std::vector<runtime::Amounts> changes = Apportion(InPeriods({inflow}), parts);
  return {changes.at(0)[0], changes.at(1)[0]};
}

bool WorthPayingFor(Proposal one, const Proposal& other) {
  Combine(one, other);
  return WorthPaying(one, {.periods = 1, .tolerance = 1e-6});
}

TEST(ClearingProposal, RoundsTheTargetAndSaysHowFarItCanStray) {
  const Proposal proposal = ProposalOf(8, 11.6);
  EXPECT_THAT(proposal.change(), ElementsAre(4));
  EXPECT_THAT(proposal.room_up(), ElementsAre(8));
  EXPECT_THAT(proposal.room_down(), ElementsAre(7));
  EXPECT_THAT(proposal.misfit(), ElementsAre(0));
  EXPECT_EQ(proposal.cost_now(), 64);
  EXPECT_EQ(proposal.cost_then(), 144);
}

TEST(ClearingProposal, CutsTheTargetToTheLimitsAndSpillsOnlyWhereAMisfitIs) {
  const Proposal proposal = ProposalOf(26, 50);
  EXPECT_THAT(proposal.change(), ElementsAre(-6));
  EXPECT_THAT(proposal.misfit(), ElementsAre(6));
  EXPECT_THAT(proposal.spill_up(), ElementsAre(6));
  EXPECT_THAT(proposal.spill_down(), ElementsAre(0));
}

TEST(ClearingProposal, UnderACapLeavesWhatNobodyWantsWhereItIs) {
  EXPECT_THAT(Apportioned(0, ProposalOf(8, 8, "sense: SENSE_AT_MOST"),
                          ProposalOf(15, 5, "sense: SENSE_AT_MOST")),
              ElementsAre(0, 0));
}

TEST(ClearingProposal, ApportionsTheRemainderOfRounding) {
  // Both round up, to changes of 2 and -1.
  EXPECT_THAT(Apportioned(0, ProposalOf(10, 11.6), ProposalOf(10, 8.6)), ElementsAre(1, -1));
}

TEST(ClearingProposal, UsesAllRoomBeforeAnythingSpills) {
  // The agent has 6 too many, and its child has room for 4 of them.
  EXPECT_THAT(Apportioned(0, ProposalOf(26, 20), ProposalOf(16, 16)), ElementsAre(-4, 4));
}

TEST(ClearingProposal, KeepsWhatItsParentSendsBeyondTheProposal) {
  EXPECT_THAT(Apportioned(50, ProposalOf(10, 10), ProposalOf(10, 10)), ElementsAre(40, 10));
}

TEST(ClearingProposal, IsWorthPayingForLessCostOrLessMisfit) {
  EXPECT_TRUE(WorthPayingFor(ProposalOf(6, 10), ProposalOf(14, 10)));
  EXPECT_FALSE(WorthPayingFor(ProposalOf(10, 10), ProposalOf(10, 10)));
  EXPECT_FALSE(WorthPayingFor(ProposalOf(10, 6), ProposalOf(10, 14)));
  // This raises the cost.
  EXPECT_TRUE(WorthPayingFor(ProposalOf(26, 20), ProposalOf(10, 16)));
  // Nobody has room for this misfit.
  EXPECT_FALSE(WorthPayingFor(ProposalOf(26, 20), ProposalOf(20, 20)));
}

TEST(ClearingProposal, SaysWhenASumIsOutOfRange) {
  Proposal sum = ProposalOf(10, 10);
  sum.set_change(0, runtime::kMostQuanta - 1);
  Combine(sum, ProposalOf(10, 10));
  EXPECT_FALSE(sum.out_of_range());
  Combine(sum, ProposalOf(10, 12));
  EXPECT_TRUE(sum.out_of_range());
}

TEST(ClearingProposal, IsInvalidWithAnotherShapeOrNegativeRoom) {
  Proposal proposal = ProposalOf(10, 12);
  EXPECT_TRUE(ValidProposal(proposal, {.periods = 1}));
  EXPECT_FALSE(ValidProposal(proposal, {.periods = 2}));
  proposal.set_room_up(0, -1);
  EXPECT_FALSE(ValidProposal(proposal, {.periods = 1}));
}

}  // namespace
}  // namespace evenkeel::agent
