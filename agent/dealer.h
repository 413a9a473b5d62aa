// All of an agent's dealings with its neighbours. It keeps trades and clearings apart, and decides
// when to start either.

#ifndef EVENKEEL_AGENT_DEALER_H_
#define EVENKEEL_AGENT_DEALER_H_

#include <cstdint>
#include <map>
#include <string>

#include "agent/clearing/clearer.h"
#include "agent/context.h"
#include "agent/trading/lockstep.h"
#include "agent/trading/trade_clock.h"
#include "agent/trading/trader.h"
#include "runtime/machine/terms.h"

namespace evenkeel::agent {

class Dealer {
 public:
  explicit Dealer(const Context& context) : context_(context) {}
  Dealer(const Dealer&) = delete;
  Dealer& operator=(const Dealer&) = delete;

  // A message whose header the links have taken.
  void Receive(const Links::News& news, const v1::PeerMessage& message, runtime::Time now);
  void LinkLost(uint64_t edge);
  void Hear(const v1::Directive& directive, runtime::Time now);
  // The agent's edges or its grant have changed.
  void Disturb();
  // Its device has changed. A clearing under way ends with the old one, so that a stream of updates
  // cannot keep all from ending, and another follows.
  void Reconsider();
  // The horizon has moved by that many periods.
  void Shift(int64_t periods);
  // Says when to call again.
  runtime::Time Advance(runtime::Time now);

  // The holding without what is only passing through.
  runtime::Quanta Usable() const;

  bool busy() const { return trader_.busy() || clearer_.busy() || lockstep_.busy(); }
  bool unsettled() const { return clearer_.standing() != Clearer::Standing::kSettled; }
  bool stalled() const {
    return runtime::TradesAlongPaths(context_.terms()) ? clock_.stalled() : lockstep_.stalled();
  }
  bool paused(runtime::Time now) const { return now < paused_until_; }
  uint64_t oracle_round() const { return clock_.finished_round(); }
  const v1::Finding& finding() const { return clearer_.finding(); }

 private:
  void AdvanceTrade(runtime::Time now);
  runtime::Time Start(runtime::Time now);
  runtime::Time StartClearing(runtime::Time now);

  Context context_;
  Trader trader_{context_};
  TradeClock clock_{context_};
  Clearer clearer_{context_};
  Lockstep lockstep_{context_, clearer_};
  // Invitations that came during a trade, by edge.
  std::map<uint64_t, v1::ClearingMessage> deferred_;
  // A pause lapses with the coordinator that asked for it.
  runtime::Time paused_until_ = runtime::kLongAgo;
  // When to open a clearing, and for which standing that was decided.
  runtime::Time clear_at_ = runtime::kNever;
  Clearer::Standing timed_for_ = Clearer::Standing::kSettled;
  int quick_trades_ = 0;
  uint64_t last_clearing_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_DEALER_H_
