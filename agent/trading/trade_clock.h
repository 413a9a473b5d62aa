// Decides when an agent starts a trade under "rcd", and with whom: by its own random clock, or
// from the oracle's draws while the oracle is heard.

#ifndef EVENKEEL_AGENT_TRADING_TRADE_CLOCK_H_
#define EVENKEEL_AGENT_TRADING_TRADE_CLOCK_H_

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "agent/context.h"
#include "agent/trading/trader.h"

namespace evenkeel::agent {

// Whether a move is beyond rounding. Those within could go back and forth for ever.
bool Fruitful(const runtime::Quanta& change, const runtime::Quanta& holding);

class TradeClock {
 public:
  explicit TradeClock(const Context& context) : context_(context) {}

  // Takes the oracle's draws, if their round is a new one.
  void Hear(const v1::Directive& directive, runtime::Time now);
  // The last round whose draws are all done.
  uint64_t finished_round() const { return draws_.empty() ? round_ : 0; }

  // Starts a trade if one is due, and says when to ask again. The trader is not busy.
  runtime::Time Advance(Trader& trader, runtime::Time now);
  void Ended(const Trader::Ending& ending, runtime::Time now);

  // Whether so many trades in a row have found nothing that more are not worth starting.
  bool stalled() const;
  // After a clearing among that many agents, whose holdings may all have changed.
  void Restart(uint32_t agents);

 private:
  void Wind(runtime::Time now);

  const Context& context_;
  uint64_t round_ = 0;
  std::deque<std::vector<std::string>> draws_;
  runtime::Time oracle_until_ = runtime::kLongAgo;
  runtime::Time next_ = runtime::kLongAgo;
  // The mean wait. It lengthens while offers collide.
  runtime::Duration pace_{0};
  int64_t fruitless_ = 0;
  uint32_t agents_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_TRADE_CLOCK_H_
