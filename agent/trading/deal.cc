#include "agent/trading/deal.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "runtime/machine/amounts.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

using QuoteMessage = v1::TradeMessage::Quote;

bool ValidQuote(const QuoteMessage& quote) {
  return std::isfinite(quote.misfit()) && std::isfinite(quote.slope_down()) &&
         std::isfinite(quote.slope_up()) && std::isfinite(quote.curvature()) &&
         quote.curvature() >= 0 && quote.room_down() >= 0 && quote.room_up() >= 0;
}

math::Quote FromMessage(const QuoteMessage& quote) {
  return {.misfit = quote.misfit(),
          .slope_down = quote.slope_down(),
          .slope_up = quote.slope_up(),
          .curvature = quote.curvature(),
          .room_down = quote.room_down(),
          .room_up = quote.room_up()};
}

// Rounds the moves towards zero, to whole quanta that add up to zero. All are zero if the ledger
// could not count them.
std::vector<int64_t> RoundMoves(const std::vector<double>& moves, double quantum) {
  std::vector<int64_t> rounded(moves.size(), 0);
  double volume = 0;
  for (const double move : moves) volume += std::abs(move / quantum);
  if (std::isnan(volume) || volume >= static_cast<double>(runtime::kMostQuanta)) return rounded;
  int64_t excess = 0;
  for (size_t index = 0; index < moves.size(); ++index) {
    rounded[index] = static_cast<int64_t>(moves[index] / quantum);
    excess += rounded[index];
  }
  // The excess comes off moves of its own sign, so that none grows or changes direction.
  for (int64_t& move : rounded) {
    const int64_t cut = std::clamp(excess, std::min<int64_t>(move, 0), std::max<int64_t>(move, 0));
    move -= cut;
    excess -= cut;
  }
  EK_CHECK(excess == 0);
  return rounded;
}

}  // namespace

void AddQuote(const math::Quote& quote, v1::TradeMessage::Offer& offer) {
  QuoteMessage& message = *offer.add_quotes();
  message.set_misfit(quote.misfit);
  message.set_slope_down(quote.slope_down);
  message.set_slope_up(quote.slope_up);
  message.set_curvature(quote.curvature);
  message.set_room_down(quote.room_down);
  message.set_room_up(quote.room_up);
}

bool ValidOffer(const v1::TradeMessage::Offer& offer, int entries) {
  return offer.agents_size() > 0 && offer.quotes_size() == int64_t{offer.agents_size()} * entries &&
         std::all_of(offer.quotes().begin(), offer.quotes().end(), ValidQuote);
}

v1::TradeMessage::Deal MakeDeal(const v1::TradeMessage::Offer& offer, int entries, double quantum) {
  const int agents = offer.agents_size();
  v1::TradeMessage::Deal deal;
  deal.mutable_flows()->Resize((agents - 1) * entries, 0);
  std::vector<math::Quote> quotes(agents);
  std::vector<double> moves(agents);
  for (int entry = 0; entry < entries; ++entry) {
    for (int agent = 0; agent < agents; ++agent) {
      quotes[agent] = FromMessage(offer.quotes(agent * entries + entry));
    }
    math::Step(quotes, moves);
    const std::vector<int64_t> rounded = RoundMoves(moves, quantum);
    // What flows over an edge is what all agents before it give up.
    int64_t flow = 0;
    for (int agent = 0; agent + 1 < agents; ++agent) {
      flow -= rounded[agent];
      deal.set_flows(agent * entries + entry, flow);
    }
  }
  return deal;
}

}  // namespace evenkeel::agent
