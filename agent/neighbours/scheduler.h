// Decides when an agent starts a trade or a clearing, and passes each neighbour's message to the
// one that it belongs to. Amounts move between neighbours in three ways:
//
//   a trade              along a short path                   trading/trader.h
//   a clearing           over a spanning tree of the cluster  clearing/participant.h
//   a synchronous step   over many edges at once              trading/synchronous_steps.h
//
// Each computes its flows for the holding that it began with, so the scheduler keeps them apart. An
// offer that arrives during a clearing is turned down. An invitation to a clearing that arrives
// during a trade waits for the trade's end.
//
// Under the method "auto" a clearing pays the optimum, and trades only try to place a misfit first
// (see quantised_device.h). Under the other methods a clearing finds the price and places misfits,
// and trades or steps do the rest.

#ifndef EVENKEEL_AGENT_NEIGHBOURS_SCHEDULER_H_
#define EVENKEEL_AGENT_NEIGHBOURS_SCHEDULER_H_

#include <cstdint>
#include <map>

#include "agent/clearing/participant.h"
#include "agent/ledger/links.h"
#include "agent/neighbours/context.h"
#include "agent/trading/synchronous_steps.h"
#include "agent/trading/trade_timer.h"
#include "agent/trading/trader.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/terms.h"

namespace evenkeel::agent {

class Scheduler {
 public:
  explicit Scheduler(const Context& context) : context_(context) {}
  // Its parts refer to `context_`.
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // Takes the body of a message. `received` is what Links::Receive made of its header, and has a
  // link.
  void Receive(const Links::Received& received, const v1::PeerMessage& message, runtime::Time now);
  void LinkLost(uint64_t edge);
  // Takes the coordinator's pause and the oracle's draws.
  void FollowDirective(const v1::Directive& directive, runtime::Time now);
  // Abandons whatever is under way, and makes a clearing due. Call it when the agent's edges or its
  // grant have changed.
  void Interrupt();
  // Makes a clearing due. Under "auto" one that is under way still ends with the old device, so
  // that a stream of updates cannot keep every clearing from ending.
  void DeviceChanged();
  // Interrupts, since a trade or a clearing is for one horizon, and moves the last price along.
  void HorizonMoved(int64_t periods);
  // Pays, repeats and starts whatever is due. Returns when to call again.
  runtime::Time Advance(runtime::Time now);

  // The holding without the amounts that the agent is only passing on.
  runtime::Amounts UsableHolding() const;

  // What the agent reports to the coordinator. See Report in protocol.proto.
  bool busy() const { return trader_.busy() || clearing_.busy() || steps_.busy(); }
  bool unsettled() const { return clearing_.state() != ClearingState::kSettled; }
  bool stalled() const {
    return runtime::TradesAlongPaths(context_.terms()) ? timer_.stalled() : steps_.stalled();
  }
  bool paused(runtime::Time now) const { return now < paused_until_; }
  uint64_t oracle_round() const { return timer_.finished_round(); }
  const v1::Finding& finding() const { return clearing_.finding(); }

  void CheckInvariants() const;

 private:
  // Pays what the trade owes. Once there is no trade, takes the invitations that waited for it.
  void AdvanceTrade(runtime::Time now);
  // Both are for an agent that is in no trade and no clearing, and return when to call again.
  runtime::Time StartWhatIsDue(runtime::Time now);
  runtime::Time StartClearingWhenDue(runtime::Time now);

  Context context_;
  Trader trader_{context_};
  TradeTimer timer_{context_};
  ClearingParticipant clearing_{context_};
  SynchronousSteps steps_{context_, clearing_};
  // Invitations that came during a trade, by edge.
  std::map<uint64_t, v1::ClearingMessage> deferred_;
  // Each directive has to renew a pause, so that it ends if the coordinator dies.
  runtime::Time paused_until_ = runtime::kLongAgo;
  // When to open a clearing, and the state for which that time was drawn.
  runtime::Time clear_at_ = runtime::kNever;
  ClearingState timed_for_ = ClearingState::kSettled;
  // How many more trades may try to place a misfit before that clearing.
  int quick_trades_ = 0;
  // The rank of the last clearing that the timer has been told of.
  uint64_t last_clearing_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_NEIGHBOURS_SCHEDULER_H_
