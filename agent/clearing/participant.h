// One agent's part in a clearing, in which all agents that can reach each other find the best way
// to share their holdings, and then pay the difference. An agent is in one clearing at a time.
//
// A clearing is a series of sweeps over a spanning tree (tree.h):
//
//   Down         Up
//   invitation   tally      The tree is built, and its holdings are summed.
//   question     tally      The root searches for the price, in as many sweeps as that needs.
//   award        proposal   Each agent works out its new holding, and the gain (proposal.h).
//   settlement   settled    Each edge is told its flow, and that is paid (ledger/payment.h).
//
// The mathematics of the questions and the award is in solver/allocation/clearing.h: each agent is
// a Bidder, and the root is the Auctioneer too. No holding changes before the settlement, and a
// payment is safe to cut short, so a clearing can be abandoned at any time.

#ifndef EVENKEEL_AGENT_CLEARING_PARTICIPANT_H_
#define EVENKEEL_AGENT_CLEARING_PARTICIPANT_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "agent/clearing/proposal.h"
#include "agent/clearing/tree.h"
#include "agent/ledger/payment.h"
#include "agent/neighbours/context.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/clearing.h"

namespace evenkeel::agent {

// Whether an agent needs another clearing. Joining one makes it kSettled.
enum class ClearingState {
  // Nothing has changed since its last clearing began.
  kSettled,
  // Something has changed, and the agent has to open a clearing.
  kUnsettled,
  // Something has changed, and it has asked the root of its last clearing to open the next.
  kDelegated,
  // It has left a clearing in which others still wait for it, so it has to open one even in a
  // pause.
  kBroken,
};

class ClearingParticipant {
 public:
  explicit ClearingParticipant(const Context& context) : context_(context), tree_(context) {}

  // Whether a clearing is under way here.
  bool busy() const { return tree_.active(); }
  ClearingState state() const { return state_; }
  // Null except during the settlement.
  const Payment* payment() const { return payment_ ? &*payment_ : nullptr; }
  // The result of the last clearing that came to its end here.
  const v1::Finding& finding() const { return finding_; }
  const ClearingTree& tree() const { return tree_; }

  // Opens a clearing with this agent as its root.
  void Open(runtime::Time now);
  // A malformed question breaks the clearing. A malformed answer is ignored, and asked for again.
  void Receive(uint64_t edge, const v1::ClearingMessage& message, runtime::Time now);
  void RepeatQuestion(uint64_t edge) { tree_.RepeatQuestion(edge); }
  void LinkLost(uint64_t edge);
  // Leaves the clearing under way, if there is one, which makes the state kBroken.
  void Abandon();
  // Pays and answers what it can, and at the root asks the next question. Returns when to call
  // again.
  runtime::Time Advance(runtime::Time now);

  // Makes another clearing due. One that is under way goes on.
  void Unsettle();
  // For an agent that is in no clearing, but that others wait for.
  void MarkBroken() { state_ = ClearingState::kBroken; }
  // Announces the result of a whole trade or step, which leaves the price as it is.
  void ExpectChange(const runtime::Amounts& change) { runtime::Add(expected_, change); }
  // Unsettles an idle agent whose holding has changed in any other way.
  void CheckHolding();
  // Moves the last finding's price along with the horizon.
  void ShiftPrice(int64_t periods);

  void CheckInvariants() const;

 private:
  // What the current sweep brings up the tree.
  enum class Sweep { kTally, kProposal, kSettlement };

  // Starts the agent's own part in the clearing that the tree has just joined.
  void Begin();
  // Does the agent's own part of a sweep, and asks its children. These three return false if the
  // question is malformed.
  bool TakeQuestion(const v1::ClearingMessage& message, runtime::Time now);
  bool TakeAward(const math::Question& award);
  bool TakeSettlement(const v1::ClearingMessage::Settlement& settlement, runtime::Time now);
  // Adds a child's answer to the subtree's. Returns false, and adds nothing, if it is malformed.
  bool TakeAnswer(uint64_t edge, const v1::ClearingMessage& message);

  // Pays what is due, and returns the subtree's answer once all of it is there.
  std::optional<v1::ClearingMessage> Gather();
  // At the root: the question that follows the whole tree's answer.
  v1::ClearingMessage NextQuestion(const v1::ClearingMessage& answer);
  v1::ClearingMessage MakeSettlement(v1::Finding::Kind kind, bool pay) const;
  void Finish(runtime::Time now);

  const Context& context_;
  ClearingTree tree_;
  ClearingState state_ = ClearingState::kUnsettled;
  // The holding that the agent should have when it is idle.
  runtime::Amounts expected_ = context_.ledger.holding();
  v1::Finding finding_;

  // The rest is of the clearing under way. It works with the holding and the device as they were
  // when it began.
  runtime::Amounts holding_;
  std::optional<QuantisedDevice> device_;
  std::unique_ptr<math::Bidder> bidder_;
  // Only at the root, from the end of the first sweep on.
  std::unique_ptr<math::Auctioneer> auctioneer_;
  Sweep sweep_ = Sweep::kTally;
  // Sums over the agent and the children that have answered.
  math::Tally tally_;
  runtime::Amounts subtree_holding_;
  uint32_t subtree_agents_ = 0;
  // Whether a child has asked for another clearing.
  bool again_ = false;
  // These are kept apart, since the settlement is shared out among them.
  Proposal own_proposal_;
  std::map<uint64_t, Proposal> child_proposals_;
  // It becomes `finding_` once the subtree has paid.
  v1::Finding pending_finding_;
  std::optional<Payment> payment_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_PARTICIPANT_H_
