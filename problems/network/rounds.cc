#include "problems/network/rounds.h"

#include <algorithm>
#include <set>
#include <utility>

#include "problems/network/network_input.h"
#include "solver/network/dual.h"

namespace evenkeel::problems {
namespace {

// An agent that waits for nobody pauses after this many phases, so that its process can listen and
// send.
constexpr int kPhasesAtOnce = 64;
constexpr runtime::Duration kBreak = std::chrono::microseconds(500);

}  // namespace

NetworkRounds::NetworkRounds(v1::NetworkPlan plan, math::network::Flows flows,
                             std::vector<double> capacities, const v1::NetworkRecord& from,
                             WorkerContext& context)
    : plan_(std::move(plan)),
      flows_(std::move(flows)),
      capacities_(std::move(capacities)),
      options_(MakeNetworkOptions(context.config().roster)),
      context_(context),
      pricers_(from.prices().begin(), from.prices().end()),
      // Loads are not stored, so it resumes just after a posting of prices.
      phase_(from.phase() | 1) {
  for (const v1::NetworkPlan::Peer& peer : plan_.peers()) {
    channels_.emplace_back(from.start(), 2 * (peer.owned_size() + peer.used_size()));
  }
  if (options_.method) {
    const math::network::Dual dual(flows_);
    math::TermSums sums = math::TermSums::Of(dual.problem());
    sums.blocks_read.push_back(plan_.longest_route());
    weights_ = math::StepWeights(dual.problem(), sums, *options_.method, options_.tau);
  }
  PostPrices();
}

std::vector<double> NetworkRounds::Prices() const {
  std::vector<double> prices(pricers_.size());
  std::ranges::transform(pricers_, prices.begin(), &math::network::Pricer::price);
  return prices;
}

const double* NetworkRounds::PricesFrom(int peer) const {
  return (IsSelf(peer) ? channels_[peer].own() : channels_[peer].heard()).data();
}

const double* NetworkRounds::LoadsFrom(int peer) const {
  return PricesFrom(peer) + 2 * static_cast<size_t>(plan_.peers(peer).used_size());
}

void NetworkRounds::Hear(int agent, const v1::NetworkNews& news) {
  for (int peer = 0; peer < plan_.peers_size(); ++peer) {
    if (plan_.peers(peer).agent() != agent || IsSelf(peer)) continue;
    if (channels_[peer].Hear(news)) Send(peer, /*all=*/true, /*again=*/false);
  }
}

runtime::Time NetworkRounds::Advance(runtime::Time now) {
  const runtime::Timing timing = context_.config().timing();
  for (int taken = 0; taken < kPhasesAtOnce; ++taken) {
    std::vector<int> behind;
    for (int peer = 0; peer < plan_.peers_size(); ++peer) {
      if (IsSelf(peer)) continue;
      // A peer can be further ahead only after a restart from an older record.
      if (channels_[peer].phase() > phase_ + 1) phase_ = (channels_[peer].phase() - 2) | 1;
      if (channels_[peer].phase() < phase_) behind.push_back(peer);
    }
    if (steps() >= options_.max_steps) return runtime::kNever;
    if (!behind.empty()) {
      if (now < remind_at_) return remind_at_;
      for (const int peer : behind) Send(peer, /*all=*/true, /*again=*/true);
      retry_delay_ = std::clamp(2 * retry_delay_, timing.retry, timing.tick);
      return remind_at_ = now + retry_delay_;
    }
    if (++phase_ % 2 == 1) {
      MovePrices();
      PostPrices();
    } else {
      PostLoads();
    }
    for (int peer = 0; peer < plan_.peers_size(); ++peer) {
      if (!IsSelf(peer)) Send(peer, /*all=*/false, /*again=*/false);
    }
    retry_delay_ = timing.retry;
    remind_at_ = now + retry_delay_;
  }
  return now + kBreak;
}

void NetworkRounds::MovePrices() {
  std::vector<double> load(pricers_.size());
  std::vector<double> stiffness(pricers_.size());
  for (int peer = 0; peer < plan_.peers_size(); ++peer) {
    const double* heard = LoadsFrom(peer);
    for (const int link : plan_.peers(peer).owned()) {
      load[link] += *heard++;
      stiffness[link] += std::max(*heard++, 0.0);
    }
  }
  if (!options_.method) {
    for (size_t link = 0; link < pricers_.size(); ++link) {
      pricers_[link].Step(capacities_[link], load[link], stiffness[link]);
    }
    return;
  }
  for (const int link : Drawn()) {
    if (stiffness[link] == 0) continue;
    pricers_[link] =
        math::network::Pricer(math::network::PricePenalty(capacities_[link])
                                  .Step(pricers_[link].price(), -load[link], stiffness[link]));
  }
}

// All agents draw the same links from the seed and the step, by Floyd's algorithm.
std::vector<int> NetworkRounds::Drawn() const {
  math::Random random(math::Random(options_.seed).Bits() ^ math::Random(steps()).Bits());
  std::set<int> drawn;
  for (int last = std::max(plan_.links() - options_.tau, 0); last < plan_.links(); ++last) {
    if (!drawn.insert(random.Below(last + 1)).second) drawn.insert(last);
  }
  std::vector<int> own;
  for (const int link : drawn) {
    const int local = link - plan_.first_link();
    if (local >= 0 && local < pricers_.size()) own.push_back(local);
  }
  return own;
}

void NetworkRounds::PostPrices() {
  for (int peer = 0; peer < plan_.peers_size(); ++peer) {
    size_t index = 0;
    for (const int link : plan_.peers(peer).owned()) {
      channels_[peer].Set(index++, pricers_[link].posted());
      channels_[peer].Set(index++, options_.method ? 0 : pricers_[link].reach());
    }
  }
}

void NetworkRounds::PostLoads() {
  std::vector<double> prices(flows_.links());
  std::vector<double> reach(flows_.links());
  for (int peer = 0; peer < plan_.peers_size(); ++peer) {
    const double* heard = PricesFrom(peer);
    for (const int link : plan_.peers(peer).used()) {
      prices[link] = *heard++;
      reach[link] = std::max(*heard++, 0.0);
    }
  }
  math::network::Demand demand;
  flows_.Respond(prices, options_.method ? std::span<const double>() : reach, demand);
  if (options_.method) demand.stiffness = weights_;
  for (int peer = 0; peer < plan_.peers_size(); ++peer) {
    size_t index = 2 * static_cast<size_t>(plan_.peers(peer).owned_size());
    for (const int link : plan_.peers(peer).used()) {
      channels_[peer].Set(index++, demand.load[link]);
      channels_[peer].Set(index++, demand.stiffness[link]);
    }
  }
}

void NetworkRounds::Send(int peer, bool all, bool again) {
  v1::NetworkNews news = channels_[peer].Tell(phase_, all);
  news.set_again(again);
  context_.Send(plan_.peers(peer).agent(), news.SerializeAsString());
}

}  // namespace evenkeel::problems
