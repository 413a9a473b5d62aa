// One agent's part in one clearing at a time. The sweeps over the tree are:
//
//   invitation   -> tally      the tree is built, and its holdings are summed
//   question     -> tally      as often as the root's search needs
//   award        -> proposal   what would change, and whether that is a gain
//   settlement   -> settled    the flows are paid
//
// Nothing changes before the settlement, so a clearing can be abandoned at any time.

#ifndef EVENKEEL_AGENT_CLEARING_CLEARER_H_
#define EVENKEEL_AGENT_CLEARING_CLEARER_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "agent/clearing/proposal.h"
#include "agent/clearing/tree.h"
#include "agent/context.h"
#include "agent/ledger/payment.h"
#include "solver/allocation/clearing.h"

namespace evenkeel::agent {

class Clearer {
 public:
  // Whether the agent's holding is known to be the best that its part of the cluster can find.
  enum class Standing {
    kSettled,
    // Something has changed, and the agent has to open a clearing.
    kUnsettled,
    // The same, but it has asked the root of its last clearing to open the next.
    kDelegated,
    // It has left a clearing in which others still wait for it.
    kBroken,
  };

  explicit Clearer(const Context& context) : context_(context), tree_(context) {}

  bool busy() const { return tree_.active(); }
  Standing standing() const { return standing_; }
  const Payment* payment() const { return payment_ ? &*payment_ : nullptr; }
  // Of the last clearing that came to an end here.
  const v1::Finding& finding() const { return finding_; }
  const Tree& tree() const { return tree_; }

  void Open(runtime::Time now);
  void Receive(uint64_t edge, const v1::ClearingMessage& message, runtime::Time now);
  void Remind(uint64_t edge) { tree_.Remind(edge); }
  void LinkLost(uint64_t edge);
  void Abandon();
  void Unsettle();
  // For an idle agent that others wait for.
  void Reopen() { standing_ = Standing::kBroken; }
  void ShiftPrice(int64_t periods);
  // A change of holding that leaves the price as it is: the result of a whole trade.
  void Expect(const runtime::Quanta& change) { runtime::Add(expected_, change); }
  // Unsettles an idle agent whose holding has changed in any other way.
  void CheckHolding();
  // Says when to call again.
  runtime::Time Advance(runtime::Time now);

 private:
  enum class Sweep { kTally, kProposal, kSettlement };

  void Begin();
  // Each does the agent's own part of a sweep and passes it on. False if it is malformed.
  bool TakeQuestion(const v1::ClearingMessage& message, runtime::Time now);
  bool Propose(const math::Question& award);
  bool Settle(const v1::ClearingMessage::Settlement& settlement, runtime::Time now);
  bool TakeAnswer(uint64_t edge, const v1::ClearingMessage& message);

  // The subtree's answer, once all of it is there.
  std::optional<v1::ClearingMessage> Gather();
  // At the root: what follows the whole tree's answer.
  v1::ClearingMessage Decide(const v1::ClearingMessage& answer);
  v1::ClearingMessage Conclude(v1::Finding::Kind kind, bool pay) const;
  void Finish(runtime::Time now);

  const Context& context_;
  Tree tree_;
  Standing standing_ = Standing::kUnsettled;
  // The holding that the agent bids with, and the one that it should have when it is idle.
  runtime::Quanta holding_;
  runtime::Quanta expected_ = context_.ledger.holding();
  v1::Finding finding_;

  // The device as it was when the clearing began.
  std::optional<QuantisedDevice> device_;
  std::unique_ptr<math::Bidder> bidder_;
  std::unique_ptr<math::Auctioneer> auctioneer_;
  Sweep sweep_ = Sweep::kTally;
  // Sums over the subtree.
  math::Tally tally_;
  runtime::Quanta subtree_holding_;
  uint32_t subtree_agents_ = 0;
  bool again_ = false;
  Proposal own_proposal_;
  std::map<uint64_t, Proposal> child_proposals_;
  v1::Finding pending_finding_;
  std::optional<Payment> payment_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_CLEARER_H_
