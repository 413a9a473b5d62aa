#include "agent/clearing/tree.h"

#include <algorithm>
#include <utility>

namespace evenkeel::agent {
namespace {

bool GoesDown(const v1::ClearingMessage& message) {
  return message.has_invitation() || message.has_question() || message.has_award() ||
         message.has_settlement();
}

}  // namespace

void Tree::Open(runtime::Time now) {
  Join({context_.links.NextRound(), context_.random.Bits() | 1}, std::nullopt, now);
}

void Tree::Join(Id id, std::optional<uint64_t> parent, runtime::Time now) {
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

Tree::Event Tree::Receive(uint64_t edge, const v1::ClearingMessage& message, runtime::Time now) {
  const Id id{message.round(), message.rank()};
  if (id == id_) {
    return GoesDown(message) ? ReceiveFromAbove(edge, message) : ReceiveFromBelow(edge, message);
  }
  // A round above all that were announced is forged, and no later clearing could take over from it.
  if (message.has_invitation() && id > id_ && id.round <= context_.links.round()) {
    Join(id, edge, now);
    return Event::kJoined;
  }
  // The sender's clearing cannot finish. An invitation that is under way tells it so too.
  if (sweep_ != 0 || !awaited_.contains(edge)) Disown(edge, message);
  return Event::kNothing;
}

void Tree::Disown(uint64_t edge, const v1::ClearingMessage& message) {
  if (message.has_outdated() || message.has_taken() || message.has_settled()) return;
  v1::ClearingMessage& reply = Post(edge);
  reply.set_round(message.round());
  reply.set_rank(message.rank());
  reply.mutable_outdated();
}

Tree::Event Tree::ReceiveFromAbove(uint64_t edge, const v1::ClearingMessage& message) {
  if (edge != parent_) {
    if (!message.has_invitation()) return Event::kNothing;
    // Two invitations that cross answer each other.
    const bool crossed = sweep_ == 0 && awaited_.erase(edge) > 0;
    const bool child = std::ranges::count(children_, edge) > 0;
    if (!child && (!crossed || message.invitation().repeated_call())) Post(edge).mutable_taken();
    return Event::kNothing;
  }
  if (!answer_) return Event::kNothing;
  if (message.sweep() == sweep_) Post(edge, *answer_);
  return active_ && message.sweep() == sweep_ + 1 ? Event::kQuestion : Event::kNothing;
}

Tree::Event Tree::ReceiveFromBelow(uint64_t edge, const v1::ClearingMessage& message) {
  const bool awaited = awaited_.contains(edge);
  if (message.has_outdated()) {
    return awaited || (active_ && edge == parent_) ? Event::kBroken : Event::kNothing;
  }
  if (!awaited) {
    if (std::ranges::count(children_, edge) == 0) Disown(edge, message);
    return Event::kNothing;
  }
  if (message.has_taken()) {
    if (sweep_ == 0) awaited_.erase(edge);
    return Event::kNothing;
  }
  return message.sweep() == sweep_ ? Event::kAnswer : Event::kNothing;
}

void Tree::Accept(uint64_t edge) {
  awaited_.erase(edge);
  if (sweep_ == 0) children_.push_back(edge);
}

void Tree::BeginSweep(runtime::Time now) {
  ++sweep_;
  answer_.reset();
  patience_ = context_.timing.retry;
  remind_at_ = now + patience_;
}

void Tree::Ask(uint64_t child, v1::ClearingMessage question) {
  Post(child, question);
  if (question.has_invitation()) question.mutable_invitation()->set_repeated_call(true);
  awaited_[child] = std::move(question);
}

void Tree::Answer(v1::ClearingMessage answer, runtime::Time now) {
  remind_at_ = now + context_.timing.heartbeat;
  if (parent_) Post(*parent_, answer);
  answer_ = std::move(answer);
}

void Tree::Abandon() {
  active_ = false;
  children_.clear();
  awaited_.clear();
  answer_.reset();
}

bool Tree::LinkLost(uint64_t edge) {
  if (!active_) return false;
  if (edge == parent_ || std::ranges::count(children_, edge) > 0) return true;
  awaited_.erase(edge);
  return false;
}

void Tree::Remind(uint64_t edge) {
  if (const auto found = awaited_.find(edge); found != awaited_.end()) Post(edge, found->second);
}

runtime::Time Tree::Advance(runtime::Time now) {
  if (!active_ || (awaited_.empty() && !answer_)) return runtime::kNever;
  if (now >= remind_at_) {
    for (const auto& [edge, question] : awaited_) Post(edge, question);
    // Only so that a parent that has forgotten the clearing says so.
    if (answer_) Post(*parent_, *answer_);
    patience_ = answer_ ? context_.timing.heartbeat : std::min(patience_ * 2, context_.timing.tick);
    remind_at_ = now + patience_;
  }
  return remind_at_;
}

v1::ClearingMessage& Tree::Post(uint64_t edge, v1::ClearingMessage message) {
  message.set_round(id_.round);
  message.set_rank(id_.rank);
  message.set_sweep(sweep_);
  return *context_.links.Post(edge).mutable_clearing() = std::move(message);
}

}  // namespace evenkeel::agent
