#include "agent/trading/lockstep.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/trading/trade_clock.h"
#include "runtime/machine/terms.h"

namespace evenkeel::agent {
namespace {

// None if the message has no sides, or if they are malformed.
std::optional<std::vector<math::EdgeSide>> SidesOf(const v1::StepMessage& message, int periods) {
  if (message.slopes_size() != periods || message.curvatures_size() != periods ||
      !runtime::AllFinite(message.slopes()) || !runtime::AllFinite(message.curvatures()) ||
      std::ranges::min(message.curvatures()) < 0) {
    return std::nullopt;
  }
  std::vector<math::EdgeSide> sides(periods);
  for (int period = 0; period < periods; ++period) {
    sides[period] = {message.slopes(period), message.curvatures(period),
                     static_cast<double>(message.agents())};
  }
  return sides;
}

}  // namespace

Lockstep::Lockstep(const Context& context, Clearer& clearer)
    : context_(context), clearer_(clearer), method_(runtime::MethodOf(context.terms())) {}

void Lockstep::Receive(uint64_t edge, const v1::StepMessage& message) {
  const auto found = partners_.find(edge);
  if (clearer_.busy() || found == partners_.end() || message.clearing() != clearing_) return;
  const uint64_t step = message.step();
  if (step + 1 < step_ || step > step_ + 1) return;
  Partner& partner = found->second;
  Exchange& exchange = step < step_ ? partner.last : step > step_ ? partner.next : partner.current;
  if (!exchange.heard) exchange.heard = SidesOf(message, context_.periods());
  if (message.repeated_call() && exchange.said) Send(edge, step, exchange.said, /*call=*/false);
  called_to_ = std::max(called_to_, step + 1);
}

void Lockstep::LinkLost(uint64_t edge) {
  if (partners_.contains(edge)) Break();
}

void Lockstep::Break() {
  if (following_ && !clearer_.busy()) clearer_.Reopen();
  Leave();
}

void Lockstep::Leave() {
  following_ = false;
  partners_.clear();
  start_.reset();
  payment_.reset();
}

void Lockstep::FollowClearing() {
  const bool ended = clearer_.finding().clearing() != clearing_;
  if (ended || clearer_.busy() || clearer_.standing() == Clearer::Standing::kBroken) Leave();
  if (!ended) return;
  clearing_ = clearer_.finding().clearing();
  // Without a price there is no optimum to step towards.
  if (clearer_.busy() || clearer_.finding().price_size() == 0) return;
  const Tree& tree = clearer_.tree();
  following_ = true;
  root_ = !tree.parent();
  moved_ = root_;
  step_ = called_to_ = 0;
  for (const Link& link : context_.links.all()) {
    const bool in_tree =
        link.edge() == tree.parent() || std::ranges::count(tree.children(), link.edge()) > 0;
    if (link.up && (in_tree || method_ == math::Method::kCenterFree)) partners_[link.edge()];
  }
}

runtime::Time Lockstep::Advance(bool paused, runtime::Time now) {
  if (!math::IsBaseline(method_)) return runtime::kNever;
  FollowClearing();
  while (busy() || MayBegin(paused)) {
    if (!busy()) Begin(now);
    Speak();
    if (!Pay()) return busy() ? Remind(now) : runtime::kNever;
    Finish();
  }
  return runtime::kNever;
}

bool Lockstep::MayBegin(bool paused) const {
  const v1::Terms& terms = context_.terms();
  if (!following_ || (terms.has_max_steps() && std::cmp_greater_equal(step_, terms.max_steps()))) {
    return false;
  }
  return called_to_ > step_ ||
         (moved_ && !paused && clearer_.standing() == Clearer::Standing::kSettled);
}

void Lockstep::Begin(runtime::Time now) {
  clearer_.CheckHolding();
  start_ = context_.ledger.holding();
  const math::Device& device = context_.device.bidder();
  own_.assign(context_.periods(), {});
  // An agent that bids a fixed fallback counts as nobody, and so keeps its holding.
  if (math::CheckTakesBaseline(device, context_.device.market(), method_).ok()) {
    for (int period = 0; period < context_.periods(); ++period) {
      own_[period] = math::EdgeSide::Of(
          device.curves[period], static_cast<double>((*start_)[period]) * context_.device.quantum(),
          static_cast<int>(partners_.size()), method_);
    }
  }
  patience_ = context_.timing.retry;
  remind_at_ = now + patience_;
  // Longer than a dead link takes to show.
  give_up_at_ = now + 2 * context_.timing.silence;
  if (step_ > 0 || method_ == math::Method::kCenterFree) return;
  // Only the leaves of a tree can speak first, and they do not know yet that the steps have begun.
  for (const uint64_t child : clearer_.tree().children()) {
    if (partners_.contains(child)) Send(child, step_, std::nullopt, /*call=*/true);
  }
}

void Lockstep::Speak() {
  const bool relays = method_ == math::Method::kProjectedGradient;
  const auto unheard = std::ranges::count_if(
      partners_, [](const auto& entry) { return !entry.second.current.heard; });
  for (auto& [edge, partner] : partners_) {
    Exchange& exchange = partner.current;
    if (exchange.said || (relays && unheard > (exchange.heard ? 0 : 1))) continue;
    Sides& sides = exchange.said.emplace(own_);
    for (auto other = partners_.begin(); relays && other != partners_.end(); ++other) {
      if (other->first == edge) continue;
      for (size_t period = 0; period < sides.size(); ++period) {
        sides[period].Add((*other->second.current.heard)[period]);
      }
    }
    Send(edge, step_, sides, /*call=*/false);
  }
}

bool Lockstep::Pay() {
  if (!payment_) {
    const auto unheard = [](const auto& entry) { return !entry.second.current.heard; };
    if (std::ranges::any_of(partners_, unheard)) return false;
    std::vector<Flow> flows;
    moved_ = false;
    for (const auto& [edge, partner] : partners_) {
      Flow& flow = flows.emplace_back();
      flow.edge = edge;
      for (int period = 0; period < context_.periods(); ++period) {
        const double out = math::Inflow((*partner.current.heard)[period],
                                        (*partner.current.said)[period], method_);
        // Towards zero, so that both ends round alike and no flow overshoots.
        flow.out.push_back(
            std::isnan(out) ? 0 : runtime::SaturatedCast(out / context_.device.quantum()));
      }
      moved_ = moved_ || Fruitful(flow.out, *start_);
    }
    payment_ = Payment::Plan(context_.device, *start_, std::move(flows));
  }
  if (payment_) return payment_->Advance(context_.ledger, context_.links);
  Break();
  return false;
}

void Lockstep::Finish() {
  runtime::Quanta change = payment_->target();
  runtime::Subtract(change, *start_);
  clearer_.Expect(change);
  start_.reset();
  payment_.reset();
  for (auto& [edge, partner] : partners_) {
    partner = {.last = std::move(partner.current), .current = std::move(partner.next)};
  }
  ++step_;
  if (root_ && !partners_.empty()) ++context_.work.steps;
}

runtime::Time Lockstep::Remind(runtime::Time now) {
  if (now >= give_up_at_) {
    Break();
    return runtime::kNever;
  }
  if (now >= remind_at_) {
    for (const auto& [edge, partner] : partners_) {
      if (!partner.current.heard) Send(edge, step_, partner.current.said, /*call=*/true);
    }
    patience_ = std::min(patience_ * 2, context_.timing.tick);
    remind_at_ = now + patience_;
  }
  return remind_at_;
}

void Lockstep::Send(uint64_t edge, uint64_t step, const std::optional<Sides>& sides, bool call) {
  v1::StepMessage& message = *context_.links.Post(edge).mutable_step();
  message.set_clearing(clearing_);
  message.set_step(step);
  message.set_repeated_call(call);
  if (!sides) return;
  message.set_agents(static_cast<uint32_t>(sides->front().agents));
  for (const math::EdgeSide& side : *sides) {
    message.add_slopes(side.slopes);
    message.add_curvatures(side.curvature);
  }
}

}  // namespace evenkeel::agent
