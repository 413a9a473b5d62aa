// One agent's part in "center-free" and "projected-gradient", whose steps all agents take together.
//
// The steps follow a clearing, which gives them their edges: all that work, or those of its tree.
// In a step the ends of each edge tell each other their sides, and then pay the flow that follows
// from them. An agent that has moved begins the next step, and a word of that step draws its
// neighbours in. So the steps end for all at once, when nobody moves or all are paused.
//
// Calls are repeated until they are answered. Any other fault ends in a new clearing.

#ifndef EVENKEEL_AGENT_TRADING_LOCKSTEP_H_
#define EVENKEEL_AGENT_TRADING_LOCKSTEP_H_

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "agent/clearing/clearer.h"
#include "agent/context.h"
#include "agent/ledger/payment.h"
#include "solver/allocation/baselines.h"

namespace evenkeel::agent {

// Does nothing under any other method.
class Lockstep {
 public:
  Lockstep(const Context& context, Clearer& clearer);

  // Whether a step is under way.
  bool busy() const { return start_.has_value(); }
  // Whether the last step moved nothing here.
  bool stalled() const { return following_ && step_ > 0 && !moved_; }
  const Payment* payment() const { return payment_ ? &*payment_ : nullptr; }

  void Receive(uint64_t edge, const v1::StepMessage& message);
  void LinkLost(uint64_t edge);
  // Gives the steps up. Others may wait for them, so a clearing follows even during a pause.
  void Break();
  // Call it after the clearer's Advance. Says when to call again.
  runtime::Time Advance(bool paused, runtime::Time now);

 private:
  // One for each period.
  using Sides = std::vector<math::EdgeSide>;
  struct Exchange {
    std::optional<Sides> said;
    std::optional<Sides> heard;
  };
  // A neighbour is never more than one step away.
  struct Partner {
    Exchange last;
    Exchange current;
    Exchange next;
  };

  void FollowClearing();
  void Leave();
  bool MayBegin(bool paused) const;
  void Begin(runtime::Time now);
  // Tells each partner the agent's side of their edge, as soon as that is known.
  void Speak();
  // False while a side or an amount is still to come.
  bool Pay();
  void Finish();
  runtime::Time Remind(runtime::Time now);
  void Send(uint64_t edge, uint64_t step, const std::optional<Sides>& sides, bool call);

  const Context& context_;
  Clearer& clearer_;
  const math::Method method_;

  // The rank of the last clearing, and whether the steps after it still go on.
  uint64_t clearing_ = 0;
  bool following_ = false;
  // The clearing's root begins the first step, and counts them all.
  bool root_ = false;
  std::map<uint64_t, Partner> partners_;
  // The step that is under way, or else the next.
  uint64_t step_ = 0;
  bool moved_ = false;
  // The highest step that a partner has begun, plus one.
  uint64_t called_to_ = 0;

  // During a step: the holding that it began with.
  std::optional<runtime::Quanta> start_;
  Sides own_;
  std::optional<Payment> payment_;
  runtime::Time remind_at_ = runtime::kNever;
  runtime::Time give_up_at_ = runtime::kNever;
  runtime::Duration patience_{0};
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_LOCKSTEP_H_
