#include "agent/trading/synchronous_steps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/trading/trade_timer.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

// Returns nothing if the message has no sides, or if they are malformed.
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

SynchronousSteps::SynchronousSteps(const Context& context, ClearingParticipant& clearing)
    : context_(context), clearing_(clearing), method_(runtime::MethodOf(context.terms())) {}

void SynchronousSteps::Receive(uint64_t edge, const v1::StepMessage& message) {
  const auto found = partners_.find(edge);
  if (clearing_.busy() || found == partners_.end() || message.clearing() != rank_) return;
  const uint64_t step = message.step();
  if (step + 1 < step_ || step > step_ + 1) return;
  Partner& partner = found->second;
  Exchange& exchange = step < step_ ? partner.last : step > step_ ? partner.next : partner.current;
  if (!exchange.heard) exchange.heard = SidesOf(message, context_.periods());
  if (message.repeated_call() && exchange.sent) Send(edge, step, exchange.sent, /*request=*/false);
  partners_begun_ = std::max(partners_begun_, step + 1);
}

void SynchronousSteps::LinkLost(uint64_t edge) {
  if (partners_.contains(edge)) Abandon();
}

void SynchronousSteps::Abandon() {
  if (following_ && !clearing_.busy()) clearing_.MarkBroken();
  Stop();
}

void SynchronousSteps::Stop() {
  following_ = false;
  partners_.clear();
  start_.reset();
  payment_.reset();
}

void SynchronousSteps::FollowClearing() {
  const bool ended = clearing_.finding().clearing() != rank_;
  if (ended || clearing_.busy() || clearing_.state() == ClearingState::kBroken) Stop();
  if (!ended) return;
  rank_ = clearing_.finding().clearing();
  // Without a price there is no optimum to step towards.
  if (clearing_.busy() || clearing_.finding().price_size() == 0) return;
  const ClearingTree& tree = clearing_.tree();
  following_ = true;
  root_ = !tree.parent();
  moved_ = root_;
  step_ = partners_begun_ = 0;
  for (const Link& link : context_.links.all()) {
    const bool in_tree =
        link.edge() == tree.parent() || std::ranges::count(tree.children(), link.edge()) > 0;
    if (link.up && (in_tree || method_ == math::Method::kCenterFree)) partners_[link.edge()];
  }
}

runtime::Time SynchronousSteps::Advance(bool paused, runtime::Time now) {
  if (!math::IsBaseline(method_)) return runtime::kNever;
  FollowClearing();
  while (busy() || MayBeginStep(paused)) {
    if (!busy()) BeginStep(now);
    SendSides();
    if (!Pay()) return busy() ? RepeatRequests(now) : runtime::kNever;
    FinishStep();
  }
  return runtime::kNever;
}

bool SynchronousSteps::MayBeginStep(bool paused) const {
  const v1::Terms& terms = context_.terms();
  if (!following_ || (terms.has_max_steps() && std::cmp_greater_equal(step_, terms.max_steps()))) {
    return false;
  }
  return partners_begun_ > step_ ||
         (moved_ && !paused && clearing_.state() == ClearingState::kSettled);
}

void SynchronousSteps::BeginStep(runtime::Time now) {
  clearing_.CheckHolding();
  start_ = context_.ledger.holding();
  const math::Device& device = context_.device.bidder();
  own_.assign(context_.periods(), {});
  // An agent that bids a fixed fallback counts as nobody, and so keeps its holding.
  if (math::CheckTakesBaseline(device, context_.device.market(), method_).ok()) {
    for (int period = 0; period < context_.periods(); ++period) {
      own_[period] = math::EdgeSide::Of(
          device.curves[period],
          static_cast<double>(start_->at(kDevicePool, period)) * context_.device.quantum(),
          static_cast<int>(partners_.size()), method_);
    }
  }
  repeat_after_ = context_.timing.retry;
  repeat_at_ = now + repeat_after_;
  // This is longer than a dead link takes to show, so it ends only a step that is stuck otherwise.
  give_up_at_ = now + 2 * context_.timing.silence;
  if (step_ > 0 || method_ == math::Method::kCenterFree) return;
  // Only the leaves of a tree can send first, and they do not know yet that the steps have begun.
  for (const uint64_t child : clearing_.tree().children()) {
    if (partners_.contains(child)) Send(child, step_, std::nullopt, /*request=*/true);
  }
}

void SynchronousSteps::SendSides() {
  // On a tree, the agent's side of an edge includes all that lies behind its other edges, so it is
  // known only once those have been heard.
  const bool relays = method_ == math::Method::kProjectedGradient;
  const auto unheard = std::ranges::count_if(
      partners_, [](const auto& entry) { return !entry.second.current.heard; });
  for (auto& [edge, partner] : partners_) {
    Exchange& exchange = partner.current;
    if (exchange.sent || (relays && unheard > (exchange.heard ? 0 : 1))) continue;
    Sides& sides = exchange.sent.emplace(own_);
    for (auto other = partners_.begin(); relays && other != partners_.end(); ++other) {
      if (other->first == edge) continue;
      for (size_t period = 0; period < sides.size(); ++period) {
        sides[period].Add((*other->second.current.heard)[period]);
      }
    }
    Send(edge, step_, sides, /*request=*/false);
  }
}

bool SynchronousSteps::Pay() {
  if (!payment_) {
    const auto unheard = [](const auto& entry) { return !entry.second.current.heard; };
    if (std::ranges::any_of(partners_, unheard)) return false;
    std::vector<Flow> flows;
    moved_ = false;
    for (const auto& [edge, partner] : partners_) {
      Flow& flow = flows.emplace_back(Flow{edge, runtime::Amounts(context_.shape())});
      for (int period = 0; period < context_.periods(); ++period) {
        const double out = math::Inflow((*partner.current.heard)[period],
                                        (*partner.current.sent)[period], method_);
        // The cast rounds towards zero, so that both ends round alike and no flow overshoots.
        flow.out.at(kDevicePool, period) =
            std::isnan(out) ? 0 : runtime::SaturatedCast(out / context_.device.quantum());
      }
      moved_ = moved_ || BeyondRounding(flow.out, *start_);
    }
    payment_ = Payment::Plan(context_.device, *start_, std::move(flows));
  }
  if (payment_) return payment_->Advance(context_.ledger, context_.links);
  Abandon();
  return false;
}

void SynchronousSteps::FinishStep() {
  clearing_.ExpectChange(payment_->Change());
  start_.reset();
  payment_.reset();
  for (auto& [edge, partner] : partners_) {
    partner = {.last = std::move(partner.current), .current = std::move(partner.next)};
  }
  ++step_;
  if (root_ && !partners_.empty()) ++context_.work.steps;
}

runtime::Time SynchronousSteps::RepeatRequests(runtime::Time now) {
  if (now >= give_up_at_) {
    Abandon();
    return runtime::kNever;
  }
  if (now >= repeat_at_) {
    for (const auto& [edge, partner] : partners_) {
      if (!partner.current.heard) Send(edge, step_, partner.current.sent, /*request=*/true);
    }
    repeat_after_ = std::min(repeat_after_ * 2, context_.timing.tick);
    repeat_at_ = now + repeat_after_;
  }
  return repeat_at_;
}

void SynchronousSteps::CheckInvariants() const {
  EK_CHECK(following_ || (partners_.empty() && !busy()));
  EK_CHECK(busy() || !payment_);
}

void SynchronousSteps::Send(uint64_t edge, uint64_t step, const std::optional<Sides>& sides,
                            bool request) {
  v1::StepMessage& message = *context_.links.Post(edge).mutable_step();
  message.set_clearing(rank_);
  message.set_step(step);
  message.set_repeated_call(request);
  if (!sides) return;
  message.set_agents(static_cast<uint32_t>(sides->front().agents));
  for (const math::EdgeSide& side : *sides) {
    message.add_slopes(side.slopes);
    message.add_curvatures(side.curvature);
  }
}

}  // namespace evenkeel::agent
