#include "solver/allocation/price_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "solver/allocation/certificate.h"

namespace evenkeel::math {
namespace {

// Numbers the doubles in their order.
int64_t Rank(double value) {
  const auto rank = std::bit_cast<int64_t>(std::abs(value));
  return value < 0 ? -rank : rank;
}

// The double that has as many others between itself and `low` as between itself and `high`.
double Median(double low, double high) {
  const int64_t rank = Rank(low) / 2 + Rank(high) / 2;
  return std::copysign(std::bit_cast<double>(std::abs(rank)), static_cast<double>(rank));
}

constexpr Interval kAskable = {-PriceSearch::kLargestPrice, PriceSearch::kLargestPrice};

}  // namespace

PriceSearch::PriceSearch(Sense sense, double amount, const PriceRange& range)
    : sense_(sense), amount_(amount) {
  const Interval ends = range.ends.low <= range.ends.high ? range.ends : Interval{0, 0};
  Interval allowed = {Clamp(range.allowed.low, kAskable), Clamp(range.allowed.high, kAskable)};
  if (sense == Sense::kAtMost) allowed.high = std::min(allowed.high, 0.0);
  allowed.low = std::min(allowed.low, allowed.high);
  bracket_ = {Clamp(ends.low, allowed), Clamp(ends.high, allowed)};
}

PriceSearch::Prices PriceSearch::Ask() const {
  Prices prices = below_ || above_ ? NarrowingPrices() : OpeningPrices();
  const Interval unasked = {below_ ? std::nextafter(bracket_.low, kInfinity) : bracket_.low,
                            above_ ? std::nextafter(bracket_.high, -kInfinity) : bracket_.high};
  for (double& price : prices) price = Clamp(price, unasked);
  std::sort(prices.begin(), prices.end());
  prices.erase(std::unique(prices.begin(), prices.end()), prices.end());
  return prices;
}

PriceSearch::Prices PriceSearch::OpeningPrices() const {
  // Where supply goes on without end, any moderate price will do as a start for Newton's method.
  const double middle = Clamp(0, bracket_);
  const double low = bracket_.low > kAskable.low ? bracket_.low : 2 * std::min(middle, -1.0);
  const double high = bracket_.high < kAskable.high ? bracket_.high : 2 * std::max(middle, 1.0);
  return {low, std::lerp(low, high, 0.25), std::lerp(low, high, 0.5), std::lerp(low, high, 0.75),
          high};
}

PriceSearch::Prices PriceSearch::NarrowingPrices() const {
  const auto [low, high] = bracket_;
  const double median = Median(low, high);
  Prices prices = {Median(low, median), low < 0 && high > 0 ? 0 : median, Median(median, high)};
  if (!below_) prices.push_back(low);
  if (!above_) prices.push_back(high);
  const double deficit = below_ ? amount_ - below_->most() : 0;
  const double excess = above_ ? above_->least() - amount_ : 0;
  const double secant = Estimate().value_or(median);
  prices.push_back(secant);
  // Supply that rises mostly in steps misleads Newton's method; a price beside the secant's is
  // then likely to close the bracket.
  const auto add_newton = [&](double price, double side) {
    const bool inside = price >= bracket_.low && price <= bracket_.high;
    prices.push_back(inside ? price : secant + side * (bracket_.high - bracket_.low) / 32);
  };
  if (below_) {
    add_newton(low + deficit / below_->rate_up, 1);
    if (below_->next < high) prices.push_back(below_->next);
  }
  if (above_) {
    add_newton(high - excess / above_->rate_down, -1);
    if (above_->previous > low) prices.push_back(above_->previous);
  }
  return prices;
}

std::optional<double> PriceSearch::Estimate() const {
  if (!below_ || !above_) return std::nullopt;
  const double share = (amount_ - below_->most()) / (above_->least() - below_->most());
  return bracket_.low + share * (bracket_.high - bracket_.low);
}

void PriceSearch::Hear(std::span<const double> prices, std::span<const Supply> supplies) {
  for (size_t i = 0; i < prices.size() && !result_ && prices[i] <= bracket_.high; ++i) {
    HearOne(prices[i], supplies[i]);
  }
  const bool closed = below_ && above_ && std::nextafter(bracket_.low, kInfinity) >= bracket_.high;
  if (!result_ && (++sweeps_ >= kMostSweeps || closed)) Interpolate();
}

void PriceSearch::HearOne(double price, const Supply& supply) {
  const double rounding = 4 * kEpsilon * (supply.magnitude + std::abs(amount_));
  if (supply.least() > amount_ + rounding) {
    if (price <= bracket_.low && !below_) return Settle(price, supply, price);
    bracket_.high = price;
    above_ = supply;
  } else if (supply.most() > amount_ + rounding) {
    Settle(price, supply, price);
  } else if (supply.most() >= amount_ - rounding || (price >= bracket_.high && !above_)) {
    // Where supply is flat from here on, one more unit costs the price at which it rises again.
    const double last = sense_ == Sense::kAtMost && !above_ && std::isinf(supply.next)
                            ? 0
                            : Clamp(supply.next, {price, bracket_.high});
    Settle(price, supply, supply.rate_up > 0 ? price : last);
  } else {
    bracket_.low = price;
    below_ = supply;
  }
}

void PriceSearch::Settle(double asked, const Supply& supply, double price) {
  const double rounding = BalanceRounding(supply.magnitude + std::abs(amount_));
  Split split = Split::For(supply, amount_);
  if (!std::isfinite(split.each) || !std::isfinite(split.fraction)) split = {};
  result_ = {.award = {.price = asked, .split = split},
             // Adding zero turns a negative zero into a plain one.
             .price = price + 0.0,
             .met = supply.least() <= amount_ + rounding &&
                    (sense_ == Sense::kAtMost || supply.most() >= amount_ - rounding)};
}

void PriceSearch::Interpolate() {
  if (!below_ || !above_) {
    const double price = below_ ? bracket_.low : bracket_.high;
    return Settle(price, below_.value_or(above_.value_or(Supply{})), price);
  }
  // Starting from the nearer end keeps the digits, however far off the other is.
  const double deficit = amount_ - below_->most();
  const double excess = above_->least() - amount_;
  const double blend = Clamp(std::min(deficit, excess) / (deficit + excess), {0, 1});
  const Award award = deficit <= excess
                          ? Award{bracket_.low, {.fraction = 1}, blend, bracket_.high}
                          : Award{bracket_.high, {.fraction = -1}, blend, bracket_.low};
  result_ = {.award = award, .price = award.price};
}

}  // namespace evenkeel::math
