#include "agent/trading/trade_timer.h"

#include <algorithm>
#include <cstdlib>

namespace evenkeel::agent {
namespace {

constexpr runtime::Duration kShortestMeanWait{50};
// Any further draws in one directive are ignored.
constexpr int kMostDraws = 1024;

}  // namespace

bool BeyondRounding(const runtime::Amounts& change, const runtime::Amounts& holding) {
  for (size_t entry = 0; entry < change.size(); ++entry) {
    // Quotes resolve 4 quanta, and the floating-point error of a step grows with the holding.
    if (std::abs(change[entry]) > 4 + (std::abs(runtime::Saturated(holding[entry])) >> 32))
      return true;
  }
  return false;
}

void TradeTimer::FollowDirective(const v1::Directive& directive, runtime::Time now) {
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

runtime::Time TradeTimer::Advance(Trader& trader, runtime::Time now) {
  const bool oracle = now < oracle_until_;
  if (!oracle) draws_.clear();
  if (oracle && draws_.empty()) return oracle_until_;
  if (!oracle && stalled()) return runtime::kNever;
  if (now < next_start_) return next_start_;
  if (oracle ? trader.Start(draws_.front(), now) : trader.Start({}, now)) return runtime::kNever;
  // There was nobody to offer to.
  ++idle_trades_;
  if (oracle) draws_.pop_front();
  DrawNextStart(now);
  return next_start_;
}

void TradeTimer::TradeEnded(const Trader::Outcome& outcome, runtime::Time now) {
  using Kind = Trader::Outcome::Kind;
  if (outcome.kind == Kind::kPaid) {
    idle_trades_ = BeyondRounding(outcome.change, context_.ledger.holding()) ? 0 : idle_trades_ + 1;
  }
  if (outcome.started_here) {
    // A draw that met a busy agent is tried again, so that steps follow the oracle's distribution.
    if (outcome.kind != Kind::kBusy && !draws_.empty()) draws_.pop_front();
    // Back off after a collision, and speed up again more gently.
    mean_wait_ = std::min(outcome.kind == Kind::kBusy ? mean_wait_ * 2 : mean_wait_ * 3 / 4,
                          context_.timing.retry * context_.terms().tau());
  }
  DrawNextStart(now);
}

bool TradeTimer::stalled() const {
  // With a dozen tries for each partner, the only one with a gain is missed once in 100,000 times.
  auto partners = static_cast<int64_t>(context_.links.all().size());
  // A longer path reaches agents beyond the neighbours.
  if (context_.terms().tau() > 2) partners = std::max<int64_t>(partners, std::min(agents_, 256U));
  return idle_trades_ >= 12 * partners;
}

void TradeTimer::Restart(uint32_t agents) {
  agents_ = agents;
  idle_trades_ = 0;
}

void TradeTimer::DrawNextStart(runtime::Time now) {
  mean_wait_ = std::max(mean_wait_, kShortestMeanWait);
  next_start_ = now + runtime::Duration(1) +
                runtime::FromSeconds(context_.random.Exponential(runtime::ToSeconds(mean_wait_)));
}

}  // namespace evenkeel::agent
