#include "agent/neighbours/scheduler.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

// Under "auto", how many neighbours an agent asks to take its misfit before it opens a clearing.
constexpr int kQuickTrades = 2;

}  // namespace

void Scheduler::Receive(const Links::Received& received, const v1::PeerMessage& message,
                        runtime::Time now) {
  const uint64_t edge = received.link->edge();
  if (received.restarted) LinkLost(edge);
  if (received.came_up) clearing_.Unsettle();
  if (!received.link->up || !context_.links.vouched()) return;
  if (received.first_contact) clearing_.RepeatQuestion(edge);
  // The running total in this message may end a trade, and so free the agent for its body.
  AdvanceTrade(now);
  // Unlike a running total, a body means something only in the horizon that it was written for.
  if (message.first_period() != context_.ledger.first_period()) return;
  if (message.has_step()) {
    steps_.Receive(edge, message.step());
  } else if (message.has_trade()) {
    trader_.Receive(edge, message.trade(), !clearing_.busy() && !steps_.busy(), now);
  } else if (message.clearing().has_invitation() && trader_.busy()) {
    deferred_[edge] = message.clearing();
  } else if (message.has_clearing()) {
    clearing_.Receive(edge, message.clearing(), now);
  }
}

void Scheduler::LinkLost(uint64_t edge) {
  deferred_.erase(edge);
  trader_.LinkLost(edge);
  clearing_.LinkLost(edge);
  steps_.LinkLost(edge);
}

void Scheduler::FollowDirective(const v1::Directive& directive, runtime::Time now) {
  paused_until_ = directive.paused() ? now + context_.timing.silence : runtime::kLongAgo;
  timer_.FollowDirective(directive, now);
}

void Scheduler::Interrupt() {
  deferred_.clear();
  trader_.Abandon();
  clearing_.Abandon();
  steps_.Abandon();
  clearing_.Unsettle();
}

void Scheduler::DeviceChanged() {
  if (runtime::TradesToOptimum(context_.terms())) Interrupt();
  trader_.Abandon();
  clearing_.Unsettle();
}

void Scheduler::HorizonMoved(int64_t periods) {
  Interrupt();
  clearing_.ShiftPrice(periods);
}

runtime::Time Scheduler::Advance(runtime::Time now) {
  for (const uint64_t edge : context_.links.Tick(now)) LinkLost(edge);
  runtime::Time wake = context_.links.next_tick();
  if (!context_.links.vouched()) return wake;
  AdvanceTrade(now);
  runtime::Time repeat_at = clearing_.Advance(now);
  if (std::exchange(last_clearing_, finding().clearing()) != finding().clearing()) {
    timer_.Restart(finding().agents());
  }
  wake = std::min(wake, steps_.Advance(paused(now), now));
  // Steps follow each other without a break, so a clearing does not wait for one.
  if (!trader_.busy() && !clearing_.busy()) {
    if (!steps_.busy()) clearing_.CheckHolding();
    wake = std::min(wake, StartWhatIsDue(now));
    // An agent without neighbours ends its clearing at once.
    if (clearing_.busy()) repeat_at = now;
  }
  // Whatever calls for the next clearing then draws a new wait.
  if (clearing_.busy()) timed_for_ = ClearingState::kSettled;
  return std::min({wake, repeat_at, trader_.deadline()});
}

void Scheduler::AdvanceTrade(runtime::Time now) {
  const std::optional<Trader::Outcome> outcome = trader_.Advance(now);
  if (outcome && runtime::TradesToOptimum(context_.terms())) {
    timer_.TradeEnded(*outcome, now);
    clearing_.ExpectChange(outcome->change);
  }
  if (trader_.busy()) return;
  for (const auto& [edge, invitation] : deferred_) clearing_.Receive(edge, invitation, now);
  deferred_.clear();
}

runtime::Time Scheduler::StartWhatIsDue(runtime::Time now) {
  // Others wait in a broken clearing, so it is replaced even during a pause.
  if (paused(now) && clearing_.state() != ClearingState::kBroken) return paused_until_;
  if (unsettled()) return StartClearingWhenDue(now);
  return runtime::TradesAlongPaths(context_.terms()) ? timer_.Advance(trader_, now)
                                                     : runtime::kNever;
}

runtime::Time Scheduler::StartClearingWhenDue(runtime::Time now) {
  const ClearingState state = clearing_.state();
  if (std::exchange(timed_for_, state) != state) {
    // A short random wait lets changes that come together share one clearing.
    // An agent that has asked its root to open the clearing waits longer, and opens it only if the
    // root does not.
    const runtime::Duration wait =
        state == ClearingState::kDelegated ? context_.timing.heartbeat : context_.timing.retry / 8;
    clear_at_ =
        now + runtime::FromSeconds(runtime::ToSeconds(wait) * context_.random.Uniform(1, 3));
    const bool quick =
        state == ClearingState::kUnsettled && !runtime::TradesToOptimum(context_.terms());
    quick_trades_ = quick ? kQuickTrades : 0;
  }
  if (now >= clear_at_) {
    clearing_.Open(now);
    return runtime::kNever;
  }
  if (quick_trades_ > 0 && !context_.device.Fits(context_.ledger.holding())) {
    --quick_trades_;
    if (trader_.Start({}, now)) return runtime::kNever;
  }
  return clear_at_;
}

runtime::Amounts Scheduler::UsableHolding() const {
  const Payment* payment = trader_.busy() ? trader_.payment() : clearing_.payment();
  if (payment == nullptr) payment = steps_.payment();
  const runtime::Amounts& holding = context_.ledger.holding();
  return payment == nullptr ? holding : payment->Usable(holding);
}

void Scheduler::CheckInvariants() const {
  // Each would give away amounts that the other has counted on.
  EK_CHECK(!trader_.busy() || !clearing_.busy());
  trader_.CheckInvariants();
  clearing_.CheckInvariants();
  steps_.CheckInvariants();
}

}  // namespace evenkeel::agent
