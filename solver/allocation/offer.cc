#include "solver/allocation/offer.h"

namespace evenkeel::math {
namespace {

// A log utility has no value at zero, so it keeps this much: little enough to vanish beside the
// tolerance, and enough that the price which squeezes it so far leaves the bound some digits.
constexpr double kLogSliver = 1e-9;
// Without a maximum its slope only nears zero, where no bound exists. Its price ends at this x.
constexpr double kLogSated = 1e30;

// Where a smooth cost has a given slope, limits aside, and how far that moves with the slope.
struct Stationary {
  double x;
  double spread;
};

Stationary StationaryAt(const Cost& cost, double slope) {
  if (const auto* form = std::get_if<Quadratic>(&cost))
    return {WhereSlopeIs(*form, slope), Spread(*form)};
  const auto* softplus = std::get_if<Softplus>(&cost);
  const double x = softplus != nullptr ? WhereSlopeIs(*softplus, slope)
                                       : -std::get<LogUtility>(cost).weight / slope;
  return {x, 1 / Curvature(cost, x)};
}

}  // namespace

void Offer::SetUpOtherForm() {
  double top = x_.high;
  if (std::holds_alternative<LogUtility>(curve_->cost)) {
    if (x_.low <= 0) x_.low = std::min(x_.high, kLogSliver * std::min(1.0, x_.high));
    top = std::min(top, kLogSated);
  }
  ends_ = {SlopeAbove(curve_->cost, x_.low) / scale(), SlopeBelow(curve_->cost, top) / scale()};
}

Response Offer::OwnAt(double price) const {
  if (fixed()) return {x_};
  if (price < ends_.low && (x_.low > -kInfinity || !PriceAtMost(ends_.low, price))) {
    return {.amount = {x_.low, x_.low}, .next = ends_.low};
  }
  if (price > ends_.high && (x_.high < kInfinity || !PriceAtMost(price, ends_.high))) {
    return {.amount = {x_.high, x_.high}, .previous = ends_.high};
  }
  if (ends_.low >= ends_.high) return {x_};
  const auto* form = std::get_if<PiecewiseLinear>(&curve_->cost);
  return form != nullptr ? PiecewiseAt(*form, Clamp(price, ends_)) : SmoothAt(Clamp(price, ends_));
}

Response Offer::SmoothAt(double price) const {
  const Stationary free = StationaryAt(curve_->cost, price * scale());
  const double rate = std::min(free.spread * scale(), kLargest);
  // A slope that only nears its extreme is flat to rounding from x to the limit: a tie.
  const bool exact = quadratic_ != nullptr;
  const double x = Clamp(Clamp(free.x, {-kLargest, kLargest}), x_);
  if (price == ends_.low) return {{x_.low, exact ? x_.low : x}, 0, rate, -kInfinity, ends_.high};
  if (price == ends_.high) return {{exact ? x_.high : x, x_.high}, rate, 0, ends_.low, kInfinity};
  return {{x, x}, rate, rate, ends_.low, ends_.high};
}

Response Offer::PiecewiseAt(const PiecewiseLinear& cost, double price) const {
  const auto pieces = cost.pieces();
  const auto price_of = [this](const PiecewiseLinear::Piece& piece) {
    return piece.slope / scale();
  };
  const auto start_of = [&](auto piece) {
    return piece == pieces.end() ? x_.high : std::clamp(piece->start, x_.low, x_.high);
  };
  const auto [tied, dearer] = std::ranges::equal_range(pieces, price, {}, price_of);
  return {.amount = {start_of(tied), start_of(dearer)},
          .previous = price > ends_.low ? price_of(*(tied - 1)) : -kInfinity,
          .next = price < ends_.high ? price_of(*dearer) : kInfinity};
}

}  // namespace evenkeel::math
