#include "agent/clearing/participant.h"

#include <utility>
#include <vector>

#include "runtime/machine/horizon.h"
#include "runtime/machine/proof.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

using Message = v1::ClearingMessage;

std::optional<math::Question> FromMessage(const Message::Question& question) {
  if (runtime::AnyNan(question.values())) return std::nullopt;
  return math::Question{question.kind(), {question.values().begin(), question.values().end()}};
}

void ToMessage(const math::Question& question, Message::Question& message) {
  message.set_kind(question.kind);
  runtime::Fill(message.mutable_values(), question.values);
}

}  // namespace

void ClearingParticipant::Open(runtime::Time now) {
  tree_.Open(now);
  Begin();
}

void ClearingParticipant::Begin() {
  state_ = ClearingState::kSettled;
  holding_ = expected_ = subtree_holding_ = context_.ledger.holding();
  subtree_agents_ = 1;
  again_ = false;
  device_ = context_.device;
  bidder_ = math::Bidder::For(device_->bidder(), device_->market());
  auctioneer_.reset();
  child_proposals_.clear();
  payment_.reset();
  sweep_ = Sweep::kTally;
  tally_ = bidder_->Open();
}

void ClearingParticipant::Receive(uint64_t edge, const Message& message, runtime::Time now) {
  switch (tree_.Receive(edge, message, now)) {
    case ClearingTree::Event::kNothing:
      break;
    case ClearingTree::Event::kJoined:
      Begin();
      break;
    case ClearingTree::Event::kQuestion:
      if (!TakeQuestion(message, now)) Abandon();
      break;
    case ClearingTree::Event::kAnswer:
      if (TakeAnswer(edge, message)) tree_.Accept(edge);
      break;
    case ClearingTree::Event::kBroken:
      Abandon();
      break;
  }
}

void ClearingParticipant::LinkLost(uint64_t edge) {
  if (tree_.LinkLost(edge)) Abandon();
}

void ClearingParticipant::Abandon() {
  if (!busy()) return;
  tree_.Abandon();
  payment_.reset();
  state_ = ClearingState::kBroken;
}

void ClearingParticipant::Unsettle() {
  if (state_ != ClearingState::kBroken) state_ = ClearingState::kUnsettled;
}

void ClearingParticipant::ShiftPrice(int64_t periods) {
  runtime::Shift(*finding_.mutable_price(), periods);
}

void ClearingParticipant::CheckHolding() {
  if (context_.ledger.holding() == expected_) return;
  expected_ = context_.ledger.holding();
  Unsettle();
}

bool ClearingParticipant::TakeQuestion(const Message& message, runtime::Time now) {
  if (message.has_settlement()) return TakeSettlement(message.settlement(), now);
  const std::optional<math::Question> question =
      FromMessage(message.has_award() ? message.award() : message.question());
  if (!question || message.has_invitation()) return false;
  if (message.has_award()) {
    if (!TakeAward(*question)) return false;
  } else {
    std::optional<math::Tally> tally = bidder_->Answer(*question);
    if (!tally) return false;
    tally_ = *std::move(tally);
    sweep_ = Sweep::kTally;
  }
  tree_.BeginSweep(now);
  for (const uint64_t child : tree_.children()) tree_.Ask(child, message);
  return true;
}

bool ClearingParticipant::TakeAward(const math::Question& award) {
  // Where trades or steps are to find the optimum, the agent asks to keep what it has, and so only
  // misfits move.
  const std::optional<std::vector<double>> target =
      runtime::TradesToOptimum(context_.terms()) ? runtime::ToUnits(holding_, device_->quantum())
                                                 : bidder_->Target(award);
  if (!target || runtime::AnyNan(*target)) return false;
  own_proposal_ = math::IsCoupledAward(award) ? ProposeCoupled(*device_, holding_, *target)
                                              : Propose(*device_, holding_, *target);
  sweep_ = Sweep::kProposal;
  return true;
}

bool ClearingParticipant::TakeSettlement(const Message::Settlement& settlement, runtime::Time now) {
  const bool pay = settlement.flow_size() > 0;
  const auto& price = settlement.finding().price();
  if (!runtime::AllFinite(price) || (!price.empty() && price.size() != context_.periods()))
    return false;
  if (pay &&
      (sweep_ != Sweep::kProposal || !runtime::ValidAmounts(settlement.flow(), context_.shape()))) {
    return false;
  }
  const std::vector<uint64_t>& children = tree_.children();
  // The agent's own change comes first, and then that of each child's subtree. They stay empty if
  // nothing is paid.
  std::vector<runtime::Amounts> changes(children.size() + 1);
  std::vector<Flow> flows;
  if (pay) {
    std::vector<const Proposal*> parts = {&own_proposal_};
    for (const uint64_t child : children) parts.push_back(&child_proposals_.at(child));
    changes = Apportion(runtime::Amounts::FromEntries(context_.shape(), settlement.flow()), parts);
    for (size_t index = 0; index < children.size(); ++index) {
      flows.push_back({children[index], changes[index + 1]});
    }
    if (tree_.parent()) {
      flows.push_back({*tree_.parent(), runtime::Amounts(context_.shape())});
      runtime::Subtract(flows.back().out, settlement.flow());
    }
  }
  payment_ = Payment::Plan(*device_, holding_, std::move(flows));
  if (!payment_) return false;

  if (pay && !tree_.parent()) ++context_.work.steps;
  sweep_ = Sweep::kSettlement;
  pending_finding_ = settlement.finding();
  tree_.BeginSweep(now);
  for (size_t index = 0; index < children.size(); ++index) {
    Message message;
    *message.mutable_settlement()->mutable_finding() = settlement.finding();
    runtime::Fill(message.mutable_settlement()->mutable_flow(), changes[index + 1]);
    tree_.Ask(children[index], std::move(message));
  }
  return true;
}

bool ClearingParticipant::TakeAnswer(uint64_t edge, const Message& message) {
  if (sweep_ == Sweep::kSettlement) {
    again_ |= message.settled().again();
    return message.has_settled();
  }
  if (sweep_ == Sweep::kProposal) {
    if (!ValidProposal(message.proposal(), context_.shape())) return false;
    child_proposals_[edge] = message.proposal();
    return true;
  }
  const Message::Tally& tally = message.tally();
  const bool first = tree_.sweep() == 0;
  if (runtime::AnyNan(tally.sums()) || runtime::AnyNan(tally.maxima()) ||
      tally.holding_size() != (first ? context_.entries() : 0) ||
      !tally_.Add({{tally.sums().begin(), tally.sums().end()},
                   {tally.maxima().begin(), tally.maxima().end()}})) {
    return false;
  }
  runtime::Add(subtree_holding_, tally.holding());
  subtree_agents_ += tally.agents();
  return true;
}

runtime::Time ClearingParticipant::Advance(runtime::Time now) {
  // A root without children gets through all its sweeps in this loop.
  while (std::optional<Message> answer = Gather()) {
    if (!tree_.parent()) ++context_.work.sweeps;
    if (sweep_ == Sweep::kSettlement) {
      Finish(now);
    } else if (tree_.parent()) {
      tree_.Answer(*std::move(answer), now);
    } else if (!TakeQuestion(NextQuestion(*answer), now)) {
      Abandon();
    }
  }
  return tree_.Advance(now);
}

std::optional<Message> ClearingParticipant::Gather() {
  const bool paid = !payment_ || payment_->Advance(context_.ledger, context_.links);
  if (!paid || !tree_.gathered()) return std::nullopt;
  Message answer;
  if (sweep_ == Sweep::kProposal) {
    Proposal& sum = *answer.mutable_proposal() = own_proposal_;
    for (const auto& [child, proposal] : child_proposals_) Combine(sum, proposal);
  } else if (sweep_ == Sweep::kTally) {
    Message::Tally& tally = *answer.mutable_tally();
    runtime::Fill(tally.mutable_sums(), tally_.sums);
    runtime::Fill(tally.mutable_maxima(), tally_.maxima);
    if (tree_.sweep() == 0) {
      runtime::Fill(tally.mutable_holding(), subtree_holding_);
      tally.set_agents(subtree_agents_);
    }
  }
  return answer;
}

Message ClearingParticipant::NextQuestion(const Message& answer) {
  const math::Market& market = device_->market();
  if (sweep_ == Sweep::kProposal) {
    if (answer.proposal().out_of_range())
      return MakeSettlement(v1::Finding::KIND_OUT_OF_RANGE, false);
    const bool balanced = auctioneer_->result().kind == math::ClearingResult::Kind::kBalanced;
    const std::optional<math::Proof>& proof = auctioneer_->result().proof;
    return MakeSettlement(balanced ? v1::Finding::KIND_BALANCED : v1::Finding::KIND_SHORTFALL,
                          proof ? WorthPayingCoupled(answer.proposal(), *device_, proof->resolution)
                                : WorthPaying(answer.proposal(), market));
  }
  if (auctioneer_ == nullptr) {
    auctioneer_ = math::Auctioneer::For(
        market, runtime::ToUnits(subtree_holding_, device_->quantum()), tally_);
  } else {
    auctioneer_->Hear(tally_);
  }
  Message message;
  if (const std::optional<math::Question> question = auctioneer_->Ask()) {
    ToMessage(*question, *message.mutable_question());
  } else if (auctioneer_->result().kind == math::ClearingResult::Kind::kUnbounded) {
    return MakeSettlement(v1::Finding::KIND_UNBOUNDED, false);
  } else {
    ToMessage(auctioneer_->result().award, *message.mutable_award());
  }
  return message;
}

Message ClearingParticipant::MakeSettlement(v1::Finding::Kind kind, bool pay) const {
  Message message;
  v1::Finding& finding = *message.mutable_settlement()->mutable_finding();
  finding.set_kind(kind);
  finding.set_clearing(tree_.rank());
  finding.set_agents(subtree_agents_);
  if (kind != v1::Finding::KIND_UNBOUNDED) {
    runtime::Fill(finding.mutable_price(), auctioneer_->result().price);
    if (const auto& proof = auctioneer_->result().proof)
      *finding.mutable_proof() = runtime::ProofMessage(*proof);
  }
  // Nothing flows into the whole tree. A list of zeros says that, whereas no list says not to pay.
  if (pay) message.mutable_settlement()->mutable_flow()->Resize(context_.entries(), 0);
  return message;
}

void ClearingParticipant::Finish(runtime::Time now) {
  expected_ = context_.ledger.holding();
  // The result is out of date if the agent was unsettled meanwhile, or if an amount from elsewhere
  // has arrived.
  const bool changed = state_ != ClearingState::kSettled || expected_ != payment_->target();
  payment_.reset();
  // These are freed at once, since a clearing of coupled periods leaves large matrices in them.
  bidder_.reset();
  device_.reset();
  auctioneer_.reset();
  tally_ = {};
  finding_ = pending_finding_;
  Message answer;
  answer.mutable_settled()->set_again(again_ || changed);
  tree_.Answer(std::move(answer), now);
  tree_.Finish();
  // The next clearing is left to the root, which knows when all have paid. Anyone else would cut
  // the payments of others short.
  if (tree_.parent()) {
    if (changed) state_ = ClearingState::kDelegated;
  } else if (again_ || changed) {
    state_ = ClearingState::kUnsettled;
  }
}

void ClearingParticipant::CheckInvariants() const {
  tree_.CheckInvariants();
  EK_CHECK(payment_.has_value() == (busy() && sweep_ == Sweep::kSettlement));
  if (!busy()) return;
  EK_CHECK(device_ && bidder_ != nullptr);
  EK_CHECK(auctioneer_ == nullptr || !tree_.parent());
  EK_CHECK(child_proposals_.size() <= tree_.children().size());
}

}  // namespace evenkeel::agent
