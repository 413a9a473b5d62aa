// One agent's part in the methods "center-free" and "projected-gradient", whose steps all agents
// take together. solver/allocation/baselines.h has the formulas.
//
// The steps follow a clearing, which gives them their edges: all that work, or those of its tree.
// The neighbours over those edges are the agent's partners. In a step the two ends of each edge
// tell each other their side of it, which is a slope and a curvature. Both work out the same flow
// from the two sides, and pay it (ledger/payment.h).
//
// An agent that has moved begins the next step, and any message of that step draws its partners in.
// So the steps end for all at once, when nobody moves or all are paused.
//
// A missing side is asked for again until it comes. Any other fault ends in a new clearing.

#ifndef EVENKEEL_AGENT_TRADING_SYNCHRONOUS_STEPS_H_
#define EVENKEEL_AGENT_TRADING_SYNCHRONOUS_STEPS_H_

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "agent/clearing/participant.h"
#include "agent/ledger/payment.h"
#include "agent/neighbours/context.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/baselines.h"

namespace evenkeel::agent {

// Does nothing under any other method.
class SynchronousSteps {
 public:
  // Both arguments must outlive it.
  SynchronousSteps(const Context& context, ClearingParticipant& clearing);

  // Whether a step is under way.
  bool busy() const { return start_.has_value(); }
  // Whether the last step moved nothing here.
  bool stalled() const { return following_ && step_ > 0 && !moved_; }
  // Null until all sides of the step under way are known.
  const Payment* payment() const { return payment_ ? &*payment_ : nullptr; }

  void Receive(uint64_t edge, const v1::StepMessage& message);
  void LinkLost(uint64_t edge);
  // Gives the steps up. Others may wait for them, so a clearing follows even during a pause.
  void Abandon();
  // Call it after the clearing's Advance. Returns when to call again.
  runtime::Time Advance(bool paused, runtime::Time now);

  void CheckInvariants() const;

 private:
  // One side of an edge in each period.
  using Sides = std::vector<math::EdgeSide>;
  // What the agent and one partner have told each other in one step.
  struct Exchange {
    std::optional<Sides> sent;
    std::optional<Sides> heard;
  };
  // A partner is never more than one step behind or ahead.
  struct Partner {
    Exchange last;
    Exchange current;
    Exchange next;
  };

  // Stops when another clearing begins, and starts afresh when one has ended.
  void FollowClearing();
  void Stop();
  bool MayBeginStep(bool paused) const;
  void BeginStep(runtime::Time now);
  // Tells each partner the agent's side of their edge, as soon as that is known.
  void SendSides();
  // Returns false while a side or an amount is still to come, or if the steps were abandoned.
  bool Pay();
  void FinishStep();
  // Asks again for the sides that are missing, and returns when to call again.
  runtime::Time RepeatRequests(runtime::Time now);
  // With `request`, the partner is asked for its own side of that step in return.
  void Send(uint64_t edge, uint64_t step, const std::optional<Sides>& sides, bool request);

  const Context& context_;
  ClearingParticipant& clearing_;
  const math::Method method_;

  // The rank of the last clearing, and whether the steps after it still go on.
  uint64_t rank_ = 0;
  bool following_ = false;
  // The clearing's root begins the first step, and counts them all.
  bool root_ = false;
  std::map<uint64_t, Partner> partners_;
  // The step that is under way, or else the next.
  uint64_t step_ = 0;
  bool moved_ = false;
  // The highest step that a partner has begun, plus one.
  uint64_t partners_begun_ = 0;

  // These are of the step under way. `start_` is the holding that it began with, and `own_` is the
  // side of this agent alone.
  std::optional<runtime::Amounts> start_;
  Sides own_;
  std::optional<Payment> payment_;
  runtime::Time repeat_at_ = runtime::kNever;
  runtime::Duration repeat_after_{0};
  runtime::Time give_up_at_ = runtime::kNever;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_SYNCHRONOUS_STEPS_H_
