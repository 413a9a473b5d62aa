#include "agent/clearing/tree.h"

#include <algorithm>
#include <utility>

#include "agent/membership/identity.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

bool GoesDown(const v1::ClearingMessage& message) {
  return message.has_invitation() || message.has_question() || message.has_award() ||
         message.has_settlement();
}

}  // namespace

void ClearingTree::Open(runtime::Time now) {
  Join({context_.links.NextRound(), DrawId(context_.random)}, std::nullopt, now);
}

void ClearingTree::Join(Id id, std::optional<uint64_t> parent, runtime::Time now) {
  Abandon();
  id_ = id;
  active_ = true;
  parent_ = parent;
  BeginSweep(now);
  sweep_ = 0;
  v1::ClearingMessage invitation;
  invitation.mutable_invitation();
  for (const Link& link : context_.links.all()) {
    if (link.up && link.edge() != parent) Ask(link.edge(), invitation);
  }
}

ClearingTree::Event ClearingTree::Receive(uint64_t edge, const v1::ClearingMessage& message,
                                          runtime::Time now) {
  const Id id{message.round(), message.rank()};
  if (id == id_) {
    return GoesDown(message) ? ReceiveFromAbove(edge, message) : ReceiveFromBelow(edge, message);
  }
  // A round above all that were announced is forged, and no later clearing could take over from it.
  if (message.has_invitation() && id > id_ && id.round <= context_.links.round()) {
    Join(id, edge, now);
    return Event::kJoined;
  }
  // The sender is in a clearing that this agent will not take part in, and has to be told. An
  // invitation that it has still to answer does that already.
  if (sweep_ != 0 || !awaited_.contains(edge)) ReplyOutdated(edge, message);
  return Event::kNothing;
}

void ClearingTree::ReplyOutdated(uint64_t edge, const v1::ClearingMessage& message) {
  // Nobody waits for a reply to these, and two agents would send Outdated back and forth for ever.
  if (message.has_outdated() || message.has_taken() || message.has_settled()) return;
  v1::ClearingMessage& reply = Post(edge);
  reply.set_round(message.round());
  reply.set_rank(message.rank());
  reply.mutable_outdated();
}

ClearingTree::Event ClearingTree::ReceiveFromAbove(uint64_t edge,
                                                   const v1::ClearingMessage& message) {
  if (edge != parent_) {
    if (!message.has_invitation()) return Event::kNothing;
    // Two invitations that cross answer each other, unless one is repeated because the other was
    // lost.
    const bool crossed = sweep_ == 0 && awaited_.erase(edge) > 0;
    const bool child = std::ranges::count(children_, edge) > 0;
    if (!child && (!crossed || message.invitation().repeated_call())) Post(edge).mutable_taken();
    return Event::kNothing;
  }
  // Until the agent has answered, all that its parent can send is the same question again. After
  // that, the same question means that the answer was lost.
  if (!answer_) return Event::kNothing;
  if (message.sweep() == sweep_) Post(edge, *answer_);
  return active_ && message.sweep() == sweep_ + 1 ? Event::kQuestion : Event::kNothing;
}

ClearingTree::Event ClearingTree::ReceiveFromBelow(uint64_t edge,
                                                   const v1::ClearingMessage& message) {
  const bool awaited = awaited_.contains(edge);
  if (message.has_outdated()) {
    return awaited || (active_ && edge == parent_) ? Event::kBroken : Event::kNothing;
  }
  if (!awaited) {
    // A child may repeat its answer. Anyone else was left out of the tree, and would wait for ever.
    if (std::ranges::count(children_, edge) == 0) ReplyOutdated(edge, message);
    return Event::kNothing;
  }
  if (message.has_taken()) {
    if (sweep_ == 0) awaited_.erase(edge);
    return Event::kNothing;
  }
  return message.sweep() == sweep_ ? Event::kAnswer : Event::kNothing;
}

void ClearingTree::Accept(uint64_t edge) {
  const bool awaited = awaited_.erase(edge) > 0;
  EK_CHECK(awaited);
  if (sweep_ == 0) children_.push_back(edge);
}

void ClearingTree::BeginSweep(runtime::Time now) {
  EK_CHECK(active_ && awaited_.empty());
  ++sweep_;
  answer_.reset();
  repeat_after_ = context_.timing.retry;
  repeat_at_ = now + repeat_after_;
}

void ClearingTree::Ask(uint64_t child, v1::ClearingMessage question) {
  Post(child, question);
  if (question.has_invitation()) question.mutable_invitation()->set_repeated_call(true);
  awaited_[child] = std::move(question);
}

void ClearingTree::Answer(v1::ClearingMessage answer, runtime::Time now) {
  EK_CHECK(gathered());
  repeat_at_ = now + context_.timing.heartbeat;
  if (parent_) Post(*parent_, answer);
  answer_ = std::move(answer);
}

void ClearingTree::Abandon() {
  active_ = false;
  children_.clear();
  awaited_.clear();
  answer_.reset();
}

bool ClearingTree::LinkLost(uint64_t edge) {
  if (!active_) return false;
  if (edge == parent_ || std::ranges::count(children_, edge) > 0) return true;
  awaited_.erase(edge);
  return false;
}

void ClearingTree::RepeatQuestion(uint64_t edge) {
  if (const auto found = awaited_.find(edge); found != awaited_.end()) Post(edge, found->second);
}

runtime::Time ClearingTree::Advance(runtime::Time now) {
  if (!active_ || (awaited_.empty() && !answer_)) return runtime::kNever;
  if (now >= repeat_at_) {
    for (const auto& [edge, question] : awaited_) Post(edge, question);
    // The parent would ask again for an answer that was lost. This is only so that one that has
    // forgotten the clearing says so.
    if (answer_) Post(*parent_, *answer_);
    repeat_after_ =
        answer_ ? context_.timing.heartbeat : std::min(repeat_after_ * 2, context_.timing.tick);
    repeat_at_ = now + repeat_after_;
  }
  return repeat_at_;
}

void ClearingTree::CheckInvariants() const {
  EK_CHECK(awaited_.empty() || (active_ && !answer_));
  EK_CHECK(!active_ || !answer_ || parent_);
  // After the first sweep, only children are asked.
  EK_CHECK(sweep_ == 0 || awaited_.size() <= children_.size());
}

v1::ClearingMessage& ClearingTree::Post(uint64_t edge, v1::ClearingMessage message) {
  message.set_round(id_.round);
  message.set_rank(id_.rank);
  message.set_sweep(sweep_);
  return *context_.links.Post(edge).mutable_clearing() = std::move(message);
}

}  // namespace evenkeel::agent
