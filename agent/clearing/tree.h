// One agent's place in a clearing's spanning tree, and the sweeps that pass through it.
//
// Any agent may open a clearing by inviting its neighbours, who invite theirs. Where two clearings
// meet, the higher one takes over, so no root is special and a lost one is simply replaced. Parents
// repeat their question until it is answered; nothing times out but a link.

#ifndef EVENKEEL_AGENT_CLEARING_TREE_H_
#define EVENKEEL_AGENT_CLEARING_TREE_H_

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "agent/context.h"

namespace evenkeel::agent {

class Tree {
 public:
  enum class Event {
    kNothing,
    // The agent is now in another clearing than before.
    kJoined,
    // The message is the parent's next question, or a child's answer to the last.
    kQuestion,
    kAnswer,
    // This clearing cannot finish.
    kBroken,
  };

  explicit Tree(const Context& context) : context_(context) {}

  bool active() const { return active_; }
  std::optional<uint64_t> parent() const { return parent_; }
  const std::vector<uint64_t>& children() const { return children_; }
  uint64_t rank() const { return id_.rank; }
  uint32_t sweep() const { return sweep_; }
  // Whether all children have answered, and the agent itself has not.
  bool gathered() const { return active_ && awaited_.empty() && !answer_; }

  void Open(runtime::Time now);
  Event Receive(uint64_t edge, const v1::ClearingMessage& message, runtime::Time now);
  // Takes the answer that Receive announced, once it has proved well formed.
  void Accept(uint64_t edge);

  // Begins the next sweep, and then sends each child its question.
  void BeginSweep(runtime::Time now);
  void Ask(uint64_t child, v1::ClearingMessage question);
  // Ends the agent's part in this sweep. At the root nothing is sent.
  void Answer(v1::ClearingMessage answer, runtime::Time now);
  // After the last answer, which is still repeated on request.
  void Finish() { active_ = false; }
  void Abandon();

  // True if the tree cannot do without that edge.
  bool LinkLost(uint64_t edge);
  void Remind(uint64_t edge);
  // Repeats what has had no reply, and says when to call again.
  runtime::Time Advance(runtime::Time now);

 private:
  struct Id {
    uint64_t round = 0;
    uint64_t rank = 0;
    std::strong_ordering operator<=>(const Id&) const = default;
  };

  void Join(Id id, std::optional<uint64_t> parent, runtime::Time now);
  Event ReceiveFromAbove(uint64_t edge, const v1::ClearingMessage& message);
  Event ReceiveFromBelow(uint64_t edge, const v1::ClearingMessage& message);
  void Disown(uint64_t edge, const v1::ClearingMessage& message);
  v1::ClearingMessage& Post(uint64_t edge, v1::ClearingMessage message = {});

  const Context& context_;
  Id id_;
  bool active_ = false;
  std::optional<uint64_t> parent_;
  std::vector<uint64_t> children_;
  uint32_t sweep_ = 0;
  // The questions of this sweep that have no answer yet, by edge.
  std::map<uint64_t, v1::ClearingMessage> awaited_;
  std::optional<v1::ClearingMessage> answer_;
  runtime::Time remind_at_ = runtime::kNever;
  runtime::Duration patience_{0};
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CLEARING_TREE_H_
