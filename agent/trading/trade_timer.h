// Decides when an agent starts a trade under the method "rcd", and along which path.
//
// By itself an agent starts trades at random times, along random paths. The oracle is the part of
// the coordinator that draws paths by the scenario's probabilities. While it is heard, the agent
// starts only the paths that the oracle has drawn for it, which come in numbered rounds.

#ifndef EVENKEEL_AGENT_TRADING_TRADE_TIMER_H_
#define EVENKEEL_AGENT_TRADING_TRADE_TIMER_H_

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "agent/neighbours/context.h"
#include "agent/trading/trader.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::agent {

// Whether any entry of `change` is more than rounding could explain, beside a holding of that size.
// Smaller moves could go back and forth for ever.
bool BeyondRounding(const runtime::Amounts& change, const runtime::Amounts& holding);

class TradeTimer {
 public:
  explicit TradeTimer(const Context& context) : context_(context) {}

  // Takes the oracle's draws, if their round is a new one.
  void FollowDirective(const v1::Directive& directive, runtime::Time now);
  // The oracle's last round if all of its draws are done, and otherwise zero.
  uint64_t finished_round() const { return draws_.empty() ? round_ : 0; }

  // Starts a trade if one is due, and returns when to call again. The trader must not be busy.
  runtime::Time Advance(Trader& trader, runtime::Time now);
  void TradeEnded(const Trader::Outcome& outcome, runtime::Time now);

  // Whether so many trades in a row have gained nothing that more are not worth starting.
  bool stalled() const;
  // Ends a stall. Call it after a clearing among that many agents, whose holdings may all have
  // changed.
  void Restart(uint32_t agents);

 private:
  void DrawNextStart(runtime::Time now);

  const Context& context_;
  // The oracle's round, the paths of it that remain, and until when the oracle counts as heard.
  uint64_t round_ = 0;
  std::deque<std::vector<std::string>> draws_;
  runtime::Time oracle_until_ = runtime::kLongAgo;

  runtime::Time next_start_ = runtime::kLongAgo;
  // The mean wait between trades. It lengthens while offers collide.
  runtime::Duration mean_wait_{0};
  // How many trades in a row have moved nothing here.
  int64_t idle_trades_ = 0;
  // How many agents took part in the last clearing.
  uint32_t agents_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_TRADE_TIMER_H_
