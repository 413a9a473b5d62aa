// From the quotes of a path to flows of whole quanta along it.

#ifndef EVENKEEL_AGENT_TRADING_DEAL_H_
#define EVENKEEL_AGENT_TRADING_DEAL_H_

#include "evenkeel/v1/protocol.pb.h"
#include "solver/allocation/trade.h"

namespace evenkeel::agent {

void AddQuote(const math::Quote& quote, v1::TradeMessage::Offer& offer);

// Whether each of its agents has a well-formed quote for each period.
bool ValidOffer(const v1::TradeMessage::Offer& offer, int periods);

// Rounding only ever shortens an agent's move, so nobody is pushed past a limit.
v1::TradeMessage::Deal MakeDeal(const v1::TradeMessage::Offer& offer, int periods, double quantum);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_DEAL_H_
