#include "agent/trading/trader.h"

#include <algorithm>
#include <utility>

#include "agent/trading/deal.h"
#include "runtime/machine/terms.h"

namespace evenkeel::agent {

using Offer = v1::TradeMessage::Offer;

bool Trader::Start(const std::vector<std::string>& route, runtime::Time now) {
  Offer offer;
  runtime::Fill(offer.mutable_route(), route);
  Join(context_.random.Bits(), std::nullopt, std::move(offer), now);
  return busy();
}

void Trader::Receive(uint64_t edge, const v1::TradeMessage& message, bool available,
                     runtime::Time now) {
  if (message.has_offer()) {
    if (trade_ && trade_->id == message.id()) return;
    if (available && !busy() && ValidOffer(message.offer(), context_.periods())) {
      Join(message.id(), edge, message.offer(), now);
    } else {
      Post(edge, message.id()).mutable_busy();
    }
    return;
  }
  if (!trade_ || trade_->id != message.id() || trade_->onward != edge || trade_->payment) return;
  if (message.has_deal() &&
      message.deal().flows_size() == (trade_->place + 1) * context_.periods()) {
    Deal(message.deal());
    return;
  }
  if (trade_->back) Post(*trade_->back, trade_->id).mutable_busy();
  End(Ending::Kind::kBusy);
}

void Trader::Join(uint64_t id, std::optional<uint64_t> back, Offer offer, runtime::Time now) {
  const runtime::Quanta& holding = context_.ledger.holding();
  const int place = offer.agents_size();
  offer.add_agents(context_.name);
  for (size_t period = 0; period < holding.size(); ++period) {
    AddQuote(context_.device.MakeQuote(period, holding[period]), offer);
  }
  const Link* next = NextLink(offer);
  if (next == nullptr && !back) return;
  trade_ = Trade{.id = id,
                 .back = back,
                 .place = place,
                 .holding = holding,
                 .deadline = now + context_.timing.heartbeat / 2};
  if (next == nullptr) {
    ++context_.work.steps;
    Deal(MakeDeal(offer, context_.periods(), context_.device.quantum()));
    return;
  }
  trade_->onward = next->edge();
  if (offer.route_size() > 0) offer.mutable_route()->DeleteSubrange(0, 1);
  *Post(next->edge(), id).mutable_offer() = std::move(offer);
}

// None where the path is complete, or has run into a dead end and trades as it is.
const Link* Trader::NextLink(const Offer& offer) {
  if (offer.agents_size() >=
      (runtime::TradesToOptimum(context_.terms()) ? context_.terms().tau() : 2)) {
    return nullptr;
  }
  const auto open = [&](const Link& link) {
    return link.up && std::find(offer.agents().begin(), offer.agents().end(),
                                link.neighbour.name()) == offer.agents().end();
  };
  if (offer.route_size() > 0) {
    const Link* link = context_.links.FindByName(offer.route(0));
    return link != nullptr && open(*link) ? link : nullptr;
  }
  const Link* chosen = nullptr;
  size_t seen = 0;
  for (const Link& link : context_.links.all()) {
    if (open(link) && context_.random.Below(++seen) == 0) chosen = &link;
  }
  return chosen;
}

void Trader::Deal(v1::TradeMessage::Deal deal) {
  const int periods = context_.periods();
  const auto flow_over = [&](int place) {
    const auto first = deal.flows().begin() + static_cast<std::ptrdiff_t>(place) * periods;
    return runtime::Quanta(first, first + periods);
  };
  std::vector<Flow> flows;
  if (trade_->onward) flows.push_back({*trade_->onward, flow_over(trade_->place)});
  if (trade_->back) {
    flows.push_back({*trade_->back, runtime::Quanta(periods, 0)});
    runtime::Subtract(flows.back().out, flow_over(trade_->place - 1));
    deal.mutable_flows()->Truncate(trade_->place * periods);
    *Post(*trade_->back, trade_->id).mutable_deal() = std::move(deal);
  }
  trade_->payment = Payment::Plan(context_.device, trade_->holding, std::move(flows));
  if (!trade_->payment) End(Ending::Kind::kFailed);
}

void Trader::LinkLost(uint64_t edge) {
  if (trade_ && (trade_->back == edge || trade_->onward == edge)) Abandon();
}

void Trader::Abandon() {
  if (trade_) End(Ending::Kind::kFailed);
}

std::optional<Trader::Ending> Trader::Advance(runtime::Time now) {
  if (trade_ && trade_->payment && trade_->payment->Advance(context_.ledger, context_.links)) {
    End(Ending::Kind::kDone);
  }
  if (now >= deadline()) Abandon();
  return std::exchange(ending_, std::nullopt);
}

v1::TradeMessage& Trader::Post(uint64_t edge, uint64_t id) {
  v1::TradeMessage& message = *context_.links.Post(edge).mutable_trade();
  message.set_id(id);
  return message;
}

void Trader::End(Ending::Kind kind) {
  ending_ = Ending{.kind = kind, .started_here = !trade_->back};
  if (kind == Ending::Kind::kDone) {
    ending_->change = trade_->payment->target();
    runtime::Subtract(ending_->change, trade_->holding);
  }
  trade_.reset();
}

}  // namespace evenkeel::agent
