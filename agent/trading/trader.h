// One agent's part in one trade at a time. An offer gathers quotes along a path; the last agent
// computes the step; the deal comes back; then each pays along the path.
//
// Nothing is repeated. A trade that loses a message ends when its lease runs out, and whatever was
// given by then stays given.

#ifndef EVENKEEL_AGENT_TRADING_TRADER_H_
#define EVENKEEL_AGENT_TRADING_TRADER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "agent/context.h"
#include "agent/ledger/payment.h"

namespace evenkeel::agent {

class Trader {
 public:
  struct Ending {
    enum class Kind { kDone, kBusy, kFailed };
    Kind kind = Kind::kFailed;
    bool started_here = false;
    // The agent's change of holding, if the trade is done.
    runtime::Quanta change;
  };

  explicit Trader(const Context& context) : context_(context) {}

  bool busy() const { return trade_.has_value(); }
  const Payment* payment() const { return trade_ && trade_->payment ? &*trade_->payment : nullptr; }
  runtime::Time deadline() const { return trade_ ? trade_->deadline : runtime::kNever; }

  // Offers along `route`, or along a random path if that is empty. False if there is no way to go.
  bool Start(const std::vector<std::string>& route, runtime::Time now);
  // An offer is turned down unless `available`.
  void Receive(uint64_t edge, const v1::TradeMessage& message, bool available, runtime::Time now);
  void LinkLost(uint64_t edge);
  void Abandon();
  // Pays what is due. Says so once when a trade has ended.
  std::optional<Ending> Advance(runtime::Time now);

 private:
  struct Trade {
    uint64_t id = 0;
    // The edges towards the path's start and its end.
    std::optional<uint64_t> back;
    std::optional<uint64_t> onward;
    // This agent's place on the path.
    int place = 0;
    runtime::Quanta holding;
    runtime::Time deadline = runtime::kNever;
    std::optional<Payment> payment;
  };

  void Join(uint64_t id, std::optional<uint64_t> back, v1::TradeMessage::Offer offer,
            runtime::Time now);
  const Link* NextLink(const v1::TradeMessage::Offer& offer);
  void Deal(v1::TradeMessage::Deal deal);
  v1::TradeMessage& Post(uint64_t edge, uint64_t id);
  void End(Ending::Kind kind);

  const Context& context_;
  std::optional<Trade> trade_;
  std::optional<Ending> ending_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_TRADER_H_
