#include "agent/trading/trade_clock.h"

#include <algorithm>
#include <cstdlib>

namespace evenkeel::agent {
namespace {

constexpr runtime::Duration kQuickestPace{50};
constexpr int kMostDraws = 1024;

}  // namespace

bool Fruitful(const runtime::Quanta& change, const runtime::Quanta& holding) {
  for (size_t period = 0; period < change.size(); ++period) {
    if (std::abs(change[period]) > 4 + (std::abs(runtime::Saturated(holding[period])) >> 32))
      return true;
  }
  return false;
}

void TradeClock::Hear(const v1::Directive& directive, runtime::Time now) {
  if (directive.oracle_round() == 0) return;
  oracle_until_ = now + context_.timing.silence;
  if (directive.oracle_round() == round_) return;
  round_ = directive.oracle_round();
  draws_.clear();
  for (int index = 0; index < std::min(directive.draws_size(), kMostDraws); ++index) {
    const auto& route = directive.draws(index).route();
    draws_.emplace_back(route.begin(), route.end());
  }
}

runtime::Time TradeClock::Advance(Trader& trader, runtime::Time now) {
  const bool oracle = now < oracle_until_;
  if (!oracle) draws_.clear();
  if (oracle && draws_.empty()) return oracle_until_;
  if (!oracle && stalled()) return runtime::kNever;
  if (now < next_) return next_;
  if (oracle ? trader.Start(draws_.front(), now) : trader.Start({}, now)) return runtime::kNever;
  // There was nobody to offer to.
  ++fruitless_;
  if (oracle) draws_.pop_front();
  Wind(now);
  return next_;
}

void TradeClock::Ended(const Trader::Ending& ending, runtime::Time now) {
  using Kind = Trader::Ending::Kind;
  if (ending.kind == Kind::kDone) {
    fruitless_ = Fruitful(ending.change, context_.ledger.holding()) ? 0 : fruitless_ + 1;
  }
  if (ending.started_here) {
    // A draw that met a busy agent is tried again, so that steps follow the oracle's distribution.
    if (ending.kind != Kind::kBusy && !draws_.empty()) draws_.pop_front();
    pace_ = std::min(ending.kind == Kind::kBusy ? pace_ * 2 : pace_ * 3 / 4,
                     context_.timing.retry * context_.terms().tau());
  }
  Wind(now);
}

bool TradeClock::stalled() const {
  // With a dozen tries for each partner, the only one with a gain is missed once in 100,000 times.
  auto partners = static_cast<int64_t>(context_.links.all().size());
  if (context_.terms().tau() > 2) partners = std::max<int64_t>(partners, std::min(agents_, 256U));
  return fruitless_ >= 12 * partners;
}

void TradeClock::Restart(uint32_t agents) {
  agents_ = agents;
  fruitless_ = 0;
}

void TradeClock::Wind(runtime::Time now) {
  pace_ = std::max(pace_, kQuickestPace);
  next_ = now + runtime::Duration(1) +
          runtime::FromSeconds(context_.random.Exponential(runtime::ToSeconds(pace_)));
}

}  // namespace evenkeel::agent
