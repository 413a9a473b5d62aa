// One agent's place in a clearing's spanning tree, and the sweeps that pass through it. A sweep
// takes a question from the root down to every agent, and brings their combined answer back up.
// This file delivers each question and answer exactly once; participant.h gives them their meaning.
//
// Any agent may open a clearing, and so become its root. It invites its neighbours, who invite
// theirs, and an agent's parent is the neighbour that invites it first. The invitation is the
// question of sweep 0. Where two clearings meet, the one with the higher round, or else the higher
// random rank, takes over. So no root is special, and a lost one is simply replaced.
//
// A parent repeats its question until it is answered. Nothing times out but a link.

#ifndef EVENKEEL_AGENT_CLEARING_TREE_H_
#define EVENKEEL_AGENT_CLEARING_TREE_H_

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "agent/neighbours/context.h"

namespace evenkeel::agent {

class ClearingTree {
 public:
  // What a message means for the caller.
  enum class Event {
    kNothing,
    // The agent has left any earlier clearing, and joined the sender's.
    kJoined,
    // The message is the parent's next question. Call BeginSweep, and Ask each child.
    kQuestion,
    // The message is a child's answer to the current question. Call Accept if it is well formed.
    kAnswer,
    // A neighbour that this clearing needs has left it, so it cannot finish.
    kBroken,
  };

  explicit ClearingTree(const Context& context) : context_(context) {}

  // Whether the agent is in a clearing that has not ended.
  bool active() const { return active_; }
  // The edges to the parent, which the root lacks, and to the children. They outlast Finish.
  std::optional<uint64_t> parent() const { return parent_; }
  const std::vector<uint64_t>& children() const { return children_; }
  uint64_t rank() const { return id_.rank; }
  uint32_t sweep() const { return sweep_; }
  // Whether all children have answered in this sweep, and the agent itself has not.
  bool gathered() const { return active_ && awaited_.empty() && !answer_; }

  // Leaves any clearing, and opens one with this agent as its root.
  void Open(runtime::Time now);
  Event Receive(uint64_t edge, const v1::ClearingMessage& message, runtime::Time now);
  // Counts the answer that Receive has just announced. In sweep 0 its sender becomes a child.
  void Accept(uint64_t edge);

  // Begins the next sweep. The last one must have all its answers.
  void BeginSweep(runtime::Time now);
  void Ask(uint64_t child, v1::ClearingMessage question);
  // Sends the subtree's answer to the parent, once gathered(). The root answers only in the last
  // sweep, just before Finish, and sends nothing.
  void Answer(v1::ClearingMessage answer, runtime::Time now);
  // Ends the clearing after the last answer, which is still repeated if the parent asks again.
  void Finish() { active_ = false; }
  // Leaves the clearing without a word. Neighbours learn of it from the next invitation.
  void Abandon();

  // Returns true if the tree cannot do without that edge. A neighbour that has only been invited is
  // left out.
  bool LinkLost(uint64_t edge);
  // Repeats at once the question, if any, that this neighbour has still to answer.
  void RepeatQuestion(uint64_t edge);
  // Repeats what has had no reply for too long, and returns when to call again.
  runtime::Time Advance(runtime::Time now);

  void CheckInvariants() const;

 private:
  // Of two clearings, the one with the greater Id takes over.
  struct Id {
    uint64_t round = 0;
    uint64_t rank = 0;
    std::strong_ordering operator<=>(const Id&) const = default;
  };

  void Join(Id id, std::optional<uint64_t> parent, runtime::Time now);
  // Both are for messages of this clearing: those that go down the tree, and the replies to them.
  Event ReceiveFromAbove(uint64_t edge, const v1::ClearingMessage& message);
  Event ReceiveFromBelow(uint64_t edge, const v1::ClearingMessage& message);
  // Tells the sender of `message` that it need not wait for this agent in that clearing.
  void ReplyOutdated(uint64_t edge, const v1::ClearingMessage& message);
  // Sends `message` as one of this clearing and this sweep.
  v1::ClearingMessage& Post(uint64_t edge, v1::ClearingMessage message = {});

  const Context& context_;
  Id id_;
  bool active_ = false;
  std::optional<uint64_t> parent_;
  std::vector<uint64_t> children_;
  uint32_t sweep_ = 0;
  // The questions of this sweep that have no answer yet, by edge.
  std::map<uint64_t, v1::ClearingMessage> awaited_;
  // The agent's own answer in this sweep, kept in case it is lost.
  std::optional<v1::ClearingMessage> answer_;
  runtime::Time repeat_at_ = runtime::kNever;
  runtime::Duration repeat_after_{0};
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_TREE_H_
