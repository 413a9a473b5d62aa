#include "agent/trading/trader.h"

#include <algorithm>
#include <cstddef>
#include <ranges>
#include <utility>

#include "agent/trading/deal.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {

bool Trader::Start(const std::vector<std::string>& route, runtime::Time now) {
  EK_CHECK(!busy());
  v1::TradeMessage::Offer offer;
  runtime::Fill(offer.mutable_route(), route);
  Join(context_.random.Bits(), std::nullopt, std::move(offer), now);
  return busy();
}

void Trader::Receive(uint64_t edge, const v1::TradeMessage& message, bool available,
                     runtime::Time now) {
  if (message.has_offer()) {
    // A repeated offer must not be turned down, since that would end the trade.
    if (trade_ && trade_->id == message.id()) return;
    if (available && !busy() && ValidOffer(message.offer(), context_.entries())) {
      Join(message.id(), edge, message.offer(), now);
    } else {
      Post(edge, message.id()).mutable_busy();
    }
    return;
  }
  if (!trade_ || trade_->id != message.id() || trade_->onward != edge || trade_->payment) return;
  if (message.has_deal() &&
      message.deal().flows_size() == (trade_->place + 1) * context_.entries()) {
    TakeDeal(message.deal());
    return;
  }
  // The path is blocked further on, which the agents before this one have to learn too.
  if (trade_->back) Post(*trade_->back, trade_->id).mutable_busy();
  End(Outcome::Kind::kBusy);
}

void Trader::Join(uint64_t id, std::optional<uint64_t> back, v1::TradeMessage::Offer offer,
                  runtime::Time now) {
  const runtime::Amounts& holding = context_.ledger.holding();
  const int place = offer.agents_size();
  offer.add_agents(context_.name);
  for (int period = 0; period < context_.periods(); ++period) {
    AddQuote(context_.device.MakeQuote(period, holding), offer);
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
    TakeDeal(MakeDeal(offer, context_.entries(), context_.device.quantum()));
    return;
  }
  trade_->onward = next->edge();
  if (offer.route_size() > 0) offer.mutable_route()->DeleteSubrange(0, 1);
  *Post(next->edge(), id).mutable_offer() = std::move(offer);
}

const Link* Trader::NextLink(const v1::TradeMessage::Offer& offer) {
  // Under "auto" a trade only places a misfit, and a pair is enough for that.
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
  // Reservoir sampling picks one of the open links uniformly, in one pass.
  const Link* chosen = nullptr;
  size_t seen = 0;
  for (const Link& link : context_.links.all()) {
    if (open(link) && context_.random.Below(++seen) == 0) chosen = &link;
  }
  return chosen;
}

void Trader::TakeDeal(v1::TradeMessage::Deal deal) {
  const int entries = context_.entries();
  const auto flow_over = [&](int place) {
    const auto first = deal.flows().begin() + static_cast<std::ptrdiff_t>(place) * entries;
    return runtime::Amounts::FromEntries(context_.shape(),
                                         std::ranges::subrange(first, first + entries));
  };
  std::vector<Flow> flows;
  if (trade_->onward) flows.push_back({*trade_->onward, flow_over(trade_->place)});
  if (trade_->back) {
    flows.push_back({*trade_->back, runtime::Amounts(context_.shape())});
    // A deal's flows point towards the path's end, so the one over the edge back comes in.
    runtime::Subtract(flows.back().out, flow_over(trade_->place - 1));
    deal.mutable_flows()->Truncate(trade_->place * entries);
    *Post(*trade_->back, trade_->id).mutable_deal() = std::move(deal);
  }
  trade_->payment = Payment::Plan(context_.device, trade_->holding, std::move(flows));
  if (!trade_->payment) End(Outcome::Kind::kFailed);
}

void Trader::LinkLost(uint64_t edge) {
  if (trade_ && (trade_->back == edge || trade_->onward == edge)) Abandon();
}

void Trader::Abandon() {
  if (trade_) End(Outcome::Kind::kFailed);
}

std::optional<Trader::Outcome> Trader::Advance(runtime::Time now) {
  if (trade_ && trade_->payment && trade_->payment->Advance(context_.ledger, context_.links)) {
    End(Outcome::Kind::kPaid);
  }
  if (now >= deadline()) Abandon();
  return std::exchange(outcome_, std::nullopt);
}

void Trader::CheckInvariants() const {
  if (!trade_) return;
  EK_CHECK(trade_->back.has_value() == (trade_->place > 0));
  // Nobody would send the last agent a deal, so it must have made one.
  EK_CHECK(trade_->onward || (trade_->back && trade_->payment));
}

v1::TradeMessage& Trader::Post(uint64_t edge, uint64_t id) {
  v1::TradeMessage& message = *context_.links.Post(edge).mutable_trade();
  message.set_id(id);
  return message;
}

void Trader::End(Outcome::Kind kind) {
  outcome_ = Outcome{.kind = kind, .started_here = !trade_->back};
  if (kind == Outcome::Kind::kPaid) outcome_->change = trade_->payment->Change();
  trade_.reset();
}

}  // namespace evenkeel::agent
