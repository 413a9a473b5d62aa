// One agent's part in a trade, which moves amounts along a path of neighbours. An agent is in one
// trade at a time. A trade has four stages:
//
//   1. An offer travels along the path, and each agent adds its quotes.
//   2. The last agent computes the deal from them (deal.h).
//   3. The deal travels back, and each agent reads its own flows from it.
//   4. Each agent pays those flows (ledger/payment.h).
//
// None of these messages is repeated. A trade that loses one ends at its deadline, and whatever was
// given by then stays given.

#ifndef EVENKEEL_AGENT_TRADING_TRADER_H_
#define EVENKEEL_AGENT_TRADING_TRADER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "agent/ledger/payment.h"
#include "agent/neighbours/context.h"
#include "runtime/machine/amounts.h"

namespace evenkeel::agent {

class Trader {
 public:
  // How a trade has ended.
  struct Outcome {
    enum class Kind {
      kPaid,
      // An agent further along the path turned the offer down, or its answer was malformed.
      kBusy,
      // It ran out of time, lost a link or was abandoned, or its deal could not be paid.
      kFailed,
    };
    Kind kind = Kind::kFailed;
    bool started_here = false;
    // The agent's change of holding. Empty unless the trade was paid.
    runtime::Amounts change;
  };

  explicit Trader(const Context& context) : context_(context) {}

  bool busy() const { return trade_.has_value(); }
  // Null until the deal has arrived.
  const Payment* payment() const { return trade_ && trade_->payment ? &*trade_->payment : nullptr; }
  runtime::Time deadline() const { return trade_ ? trade_->deadline : runtime::kNever; }

  // Sends an offer along `route`, or along a random path if that is empty. Returns false if no link
  // leads that way. The trader must not be busy.
  bool Start(const std::vector<std::string>& route, runtime::Time now);
  // An offer is turned down unless the agent is `available` and in no other trade.
  void Receive(uint64_t edge, const v1::TradeMessage& message, bool available, runtime::Time now);
  void LinkLost(uint64_t edge);
  void Abandon();
  // Pays what is due, and ends a trade whose deadline has passed. Returns the outcome if a trade
  // has ended since the last call.
  std::optional<Outcome> Advance(runtime::Time now);

  void CheckInvariants() const;

 private:
  struct Trade {
    uint64_t id = 0;
    // The edges towards the path's start and its end. The first and the last agent lack one.
    std::optional<uint64_t> back;
    std::optional<uint64_t> onward;
    // This agent's place on the path, counted from 0.
    int place = 0;
    // The holding that it quoted for.
    runtime::Amounts holding;
    runtime::Time deadline = runtime::kNever;
    std::optional<Payment> payment;
  };

  // Adds the agent's quotes, and passes the offer on or, at the path's end, makes the deal.
  void Join(uint64_t id, std::optional<uint64_t> back, v1::TradeMessage::Offer offer,
            runtime::Time now);
  // Null where the path is complete, or has run into a dead end and trades as it is.
  const Link* NextLink(const v1::TradeMessage::Offer& offer);
  // Plans the agent's payment, and passes the rest of the deal back.
  void TakeDeal(v1::TradeMessage::Deal deal);
  v1::TradeMessage& Post(uint64_t edge, uint64_t id);
  void End(Outcome::Kind kind);

  const Context& context_;
  std::optional<Trade> trade_;
  std::optional<Outcome> outcome_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_TRADER_H_
