#include "agent/dealer.h"

#include <algorithm>
#include <utility>

#include "runtime/machine/terms.h"

namespace evenkeel::agent {
namespace {

using Standing = Clearer::Standing;

// Under "auto", how many neighbours an agent asks to take its misfit before it opens a clearing.
constexpr int kQuickTrades = 2;

}  // namespace

void Dealer::Receive(const Links::News& news, const v1::PeerMessage& message, runtime::Time now) {
  const uint64_t edge = news.link->edge();
  if (news.broke) LinkLost(edge);
  if (news.came_up) clearer_.Unsettle();
  if (!news.link->up || !context_.links.vouched()) return;
  if (news.met) clearer_.Remind(edge);
  // The running total in this message may end a trade, and so free the agent for its body.
  AdvanceTrade(now);
  if (message.first_period() != context_.ledger.first_period()) return;
  if (message.has_step()) {
    lockstep_.Receive(edge, message.step());
  } else if (message.has_trade()) {
    trader_.Receive(edge, message.trade(), !clearer_.busy() && !lockstep_.busy(), now);
  } else if (message.clearing().has_invitation() && trader_.busy()) {
    deferred_[edge] = message.clearing();
  } else if (message.has_clearing()) {
    clearer_.Receive(edge, message.clearing(), now);
  }
}

void Dealer::LinkLost(uint64_t edge) {
  deferred_.erase(edge);
  trader_.LinkLost(edge);
  clearer_.LinkLost(edge);
  lockstep_.LinkLost(edge);
}

void Dealer::Hear(const v1::Directive& directive, runtime::Time now) {
  paused_until_ = directive.paused() ? now + context_.timing.silence : runtime::kLongAgo;
  clock_.Hear(directive, now);
}

void Dealer::Disturb() {
  deferred_.clear();
  trader_.Abandon();
  clearer_.Abandon();
  lockstep_.Break();
  clearer_.Unsettle();
}

void Dealer::Reconsider() {
  if (runtime::TradesToOptimum(context_.terms())) Disturb();
  trader_.Abandon();
  clearer_.Unsettle();
}

void Dealer::Shift(int64_t periods) {
  Disturb();
  clearer_.ShiftPrice(periods);
}

runtime::Time Dealer::Advance(runtime::Time now) {
  for (const uint64_t edge : context_.links.Tick(now)) LinkLost(edge);
  runtime::Time wake = context_.links.next_tick();
  if (!context_.links.vouched()) return wake;
  AdvanceTrade(now);
  runtime::Time reminder = clearer_.Advance(now);
  if (std::exchange(last_clearing_, finding().clearing()) != finding().clearing()) {
    clock_.Restart(finding().agents());
  }
  wake = std::min(wake, lockstep_.Advance(paused(now), now));
  // Steps follow each other without a break, so a clearing does not wait for one.
  if (!trader_.busy() && !clearer_.busy()) {
    if (!lockstep_.busy()) clearer_.CheckHolding();
    wake = std::min(wake, Start(now));
    // An agent without neighbours ends its clearing at once.
    if (clearer_.busy()) reminder = now;
  }
  if (clearer_.busy()) timed_for_ = Standing::kSettled;
  return std::min({wake, reminder, trader_.deadline()});
}

void Dealer::AdvanceTrade(runtime::Time now) {
  const std::optional<Trader::Ending> ending = trader_.Advance(now);
  if (ending && runtime::TradesToOptimum(context_.terms())) {
    clock_.Ended(*ending, now);
    clearer_.Expect(ending->change);
  }
  if (trader_.busy()) return;
  for (const auto& [edge, invitation] : deferred_) clearer_.Receive(edge, invitation, now);
  deferred_.clear();
}

runtime::Time Dealer::Start(runtime::Time now) {
  // Others wait in a broken clearing, so it is replaced even during a pause.
  if (paused(now) && clearer_.standing() != Standing::kBroken) return paused_until_;
  if (unsettled()) return StartClearing(now);
  return runtime::TradesAlongPaths(context_.terms()) ? clock_.Advance(trader_, now)
                                                     : runtime::kNever;
}

runtime::Time Dealer::StartClearing(runtime::Time now) {
  const Standing standing = clearer_.standing();
  if (std::exchange(timed_for_, standing) != standing) {
    // A short random wait lets changes that come together share one clearing.
    const runtime::Duration wait =
        standing == Standing::kDelegated ? context_.timing.heartbeat : context_.timing.retry / 8;
    clear_at_ =
        now + runtime::FromSeconds(runtime::ToSeconds(wait) * context_.random.Uniform(1, 3));
    const bool quick =
        standing == Standing::kUnsettled && !runtime::TradesToOptimum(context_.terms());
    quick_trades_ = quick ? kQuickTrades : 0;
  }
  if (now >= clear_at_) {
    clearer_.Open(now);
    return runtime::kNever;
  }
  if (quick_trades_ > 0 && !context_.device.Fits(context_.ledger.holding())) {
    --quick_trades_;
    if (trader_.Start({}, now)) return runtime::kNever;
  }
  return clear_at_;
}

runtime::Quanta Dealer::Usable() const {
  const Payment* payment = trader_.busy() ? trader_.payment() : clearer_.payment();
  if (payment == nullptr) payment = lockstep_.payment();
  const runtime::Quanta& holding = context_.ledger.holding();
  return payment == nullptr ? holding : payment->Usable(holding);
}

}  // namespace evenkeel::agent
