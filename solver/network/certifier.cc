#include "solver/network/certifier.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"

namespace evenkeel::math::network {
namespace {

// A chain of this many links may stand between a log utility and the capacity that bounds it.
constexpr int kMostPasses = 8;
// Where the refuges leave a link no room, no rate can be taken back to make it fit. Such a link is
// met when it is within this share of its terms' magnitudes, as an equality must be.
constexpr double kTightRounding = 1e-10;
// A search has stalled after at least this many passes without any gain.
constexpr int64_t kIdlePasses = 20'000;

std::string InQuotes(const std::string& name) { return absl::StrCat("\"", name, "\""); }

}  // namespace

Certifier::Certifier(std::vector<std::string> names, std::vector<double> capacities,
                     double tolerance, int64_t max_steps)
    : names_(std::move(names)),
      capacities_(std::move(capacities)),
      tolerance_(tolerance),
      max_steps_(max_steps) {
  answer_.prices.resize(capacities_.size());
}

absl::StatusOr<std::optional<std::vector<double>>> Certifier::Confine(const Extent& extent) {
  refuge_ = extent.refuge;
  std::vector<double> headroom(capacities_.size());
  for (size_t link = 0; link < headroom.size(); ++link) {
    headroom[link] = capacities_[link] - extent.least[link];
    if (headroom[link] >= -BalanceRounding(std::abs(extent.least[link]))) continue;
    const OverloadedLink proof = {InQuotes(names_[link]), capacities_[link], extent.least[link]};
    answer_.SetTermination(Decide({.infeasibility = proof}));
    return std::nullopt;
  }
  if (!extent.starved.empty()) {
    answer_.SetTermination(Decide({.infeasibility = StarvedFlow{InQuotes(extent.starved)}}));
    return std::nullopt;
  }
  if (passes_ > 0 && extent.unlimited.empty()) return std::nullopt;
  if (++passes_ <= kMostPasses) return headroom;
  return absl::InvalidArgumentError(
      absl::StrCat("flow \"", extent.unlimited,
                   "\": max: is needed, since no link of its route bounds its log_utility"));
}

void Certifier::Begin(std::vector<double> prices, int64_t steps, int64_t pass) {
  prices_ = std::move(prices);
  shares_.clear();
  even_ = false;
  answer_.steps = steps;
  patience_ = kIdlePasses * pass;
}

bool Certifier::Take(Tally tally) {
  if (shares_.empty()) {
    if (std::optional<OverloadedLinks> proof = TakeBound(tally)) {
      answer_.SetTermination(Decide({.infeasibility = *std::move(proof)}));
    }
  }
  if (answer_.outcome) return true;
  if (Fits(tally)) {
    if (!answer_.plan || tally.cost < answer_.plan->cost) {
      answer_.plan = std::move(tally);
      last_gain_ = answer_.steps;
    }
  } else if (shares_.empty()) {
    shares_ = SharesFor(tally);
    return false;
  } else if (!even_) {
    // With coefficients of both signs, relief for one link can load another. If all flows give up
    // the same share, every link ends between its two loads.
    even_ = true;
    std::ranges::fill(shares_, std::ranges::min(shares_));
    return false;
  }
  Conclude();
  return true;
}

std::optional<OverloadedLinks> Certifier::TakeBound(const Tally& tally) {
  double worth = 0;
  double size = std::abs(tally.least_bill);
  double excess = 0;
  for (size_t link = 0; link < prices_.size(); ++link) {
    worth += prices_[link] * capacities_[link];
    size += prices_[link] * (std::abs(capacities_[link]) + tally.magnitude[link]);
    excess += std::max(tally.load[link] - capacities_[link], 0.0);
  }
  // At extreme prices the difference is mostly rounding.
  const double bound = tally.dual - worth - 4 * kEpsilon * (std::abs(tally.dual) + std::abs(worth));
  if (bound >= answer_.bound) answer_.prices = prices_;
  if (bound > answer_.bound) {
    answer_.bound = bound;
    last_gain_ = answer_.steps;
  }
  // The bound stops rising long before the loads are exact.
  if (excess > 0 && excess < least_excess_ / 2) {
    least_excess_ = excess;
    last_gain_ = answer_.steps;
  }
  // By Farkas's lemma no rates fit if, at these prices, all cost more than the capacity is worth.
  if (!answer_.plan && tally.least_bill - worth > kTightRounding * size) return Culprits(tally);
  return std::nullopt;
}

OverloadedLinks Certifier::Culprits(const Tally& tally) const {
  const auto part = [&](size_t link) {
    return prices_[link] * (std::abs(capacities_[link]) + tally.magnitude[link]);
  };
  std::vector<size_t> links(prices_.size());
  std::iota(links.begin(), links.end(), 0);
  std::ranges::stable_sort(links, std::greater{}, part);
  OverloadedLinks culprits;
  for (size_t i = 0; i < links.size() && part(links[i]) > 1e-3 * part(links[0]); ++i) {
    culprits.names.push_back(InQuotes(names_[links[i]]));
  }
  return culprits;
}

bool Certifier::Fits(const Tally& tally) const {
  for (size_t link = 0; link < capacities_.size(); ++link) {
    const double rounding = BalanceRounding(tally.magnitude[link]);
    const bool roomy = refuge_[link] < capacities_[link] - 4 * rounding;
    // With room, stay clear of the capacity, so that the sum fits in whatever order it is taken.
    const double most =
        capacities_[link] + (roomy ? -rounding / 8 : kTightRounding * tally.magnitude[link]);
    if (!(tally.load[link] <= most)) return false;
  }
  return true;
}

std::vector<double> Certifier::SharesFor(const Tally& tally) const {
  std::vector<double> shares(capacities_.size(), 1);
  for (size_t link = 0; link < shares.size(); ++link) {
    const double rounding = BalanceRounding(tally.magnitude[link]);
    const double room = capacities_[link] - rounding - refuge_[link];
    const double rise = tally.load[link] - refuge_[link];
    if (room > 0) {
      if (rise > room) shares[link] = room / rise;
    } else if (tally.load[link] > capacities_[link] + kTightRounding * tally.magnitude[link]) {
      shares[link] = 0;
    }
  }
  return shares;
}

void Certifier::Conclude() {
  AnswerEvidence evidence = {.tolerance = tolerance_};
  if (answer_.plan) {
    answer_.bound = std::min(answer_.bound, answer_.plan->cost);
    evidence.error = RelativeGap(answer_.plan->cost, answer_.bound);
  }
  RunEvidence run = {.out_of_steps = answer_.steps == max_steps_};
  if (answer_.steps - last_gain_ > std::max(patience_, last_gain_)) {
    run.stall = Stall{Algorithm::kLinkPricing};
  }
  answer_.SetTermination(Decide(evidence, run));
}

}  // namespace evenkeel::math::network
