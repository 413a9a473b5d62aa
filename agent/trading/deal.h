// The arithmetic of a trade: from the quotes of the agents on a path to a deal, which is a flow of
// whole quanta over each edge of the path. A quote is an upper model of one agent's cost around its
// holding (see solver/allocation/trade.h). trader.h carries offers and deals along the path.

#ifndef EVENKEEL_AGENT_TRADING_DEAL_H_
#define EVENKEEL_AGENT_TRADING_DEAL_H_

#include "evenkeel/v1/protocol.pb.h"
#include "solver/allocation/trade.h"

namespace evenkeel::agent {

void AddQuote(const math::Quote& quote, v1::TradeMessage::Offer& offer);

// Whether the offer has an agent, and each agent a well-formed quote for each entry of a holding.
bool ValidOffer(const v1::TradeMessage::Offer& offer, int entries);

// Takes one step of the algorithm RCD of Necoara, Nesterov and Glineur in each entry: the moves
// minimise the right side of their inequality (4), here within the devices' limits. Rounding only
// ever shortens an agent's move, so nobody is pushed past a limit. The offer must be valid.
v1::TradeMessage::Deal MakeDeal(const v1::TradeMessage::Offer& offer, int entries, double quantum);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_TRADING_DEAL_H_
