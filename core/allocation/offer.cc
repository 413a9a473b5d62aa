#include "core/allocation/offer.h"

namespace evenkeel {
namespace {

// A log utility has no value at zero, so it keeps this much: little enough to vanish beside the
// tolerance, and enough that the price which squeezes it so far leaves the bound some digits.
constexpr double kLogSliver = 1e-9;
// Without a maximum its slope only nears zero, where no bound exists. Its price ends at this x.
constexpr double kLogSated = 1e30;

}  // namespace

Offer Offer::OtherForm(Offer offer) {
  const Cost& cost = offer.curve_->cost;
  Interval& x = offer.x_;
  double top = x.high;
  if (std::holds_alternative<LogUtility>(cost)) {
    if (x.low <= 0) x.low = std::min(x.high, kLogSliver * std::min(1.0, x.high));
    top = std::min(top, kLogSated);
  }
  offer.ends_ = {SlopeAbove(cost, x.low) / offer.scale(), SlopeBelow(cost, top) / offer.scale()};
  return offer;
}

Response Offer::AnyFormAt(Offer offer, double price) {
  const Interval x = offer.x_;
  const Interval ends = offer.ends_;
  if (offer.fixed()) return {x};
  if (price < ends.low && (x.low > -kInfinity || !PriceAtMost(ends.low, price))) {
    return {.amount = {x.low, x.low}, .next = ends.low};
  }
  if (price > ends.high && (x.high < kInfinity || !PriceAtMost(price, ends.high))) {
    return {.amount = {x.high, x.high}, .previous = ends.high};
  }
  if (ends.low >= ends.high) return {x};
  const auto* form = std::get_if<PiecewiseLinear>(&offer.curve_->cost);
  return form != nullptr ? offer.PiecewiseAt(*form, Clamp(price, ends))
                         : offer.SmoothAt(Clamp(price, ends));
}

Response Offer::SmoothAt(double price) const {
  const Cost& cost = curve_->cost;
  Stationary free = {0, 0};
  if (quadratic_ != nullptr) {
    free = QuadraticAt(price);
  } else {
    const double slope = price * scale();
    const auto* softplus = std::get_if<Softplus>(&cost);
    free.x = softplus != nullptr ? WhereSlopeIs(*softplus, slope)
                                 : -std::get<LogUtility>(cost).weight / slope;
    free.rate = std::min(scale() / Curvature(cost, free.x), kLargest);
  }
  // A slope that only nears its extreme is flat to rounding from x to the limit: a tie.
  const bool exact = quadratic_ != nullptr;
  const double x = Inside(free.x);
  if (price == ends_.low)
    return {{x_.low, exact ? x_.low : x}, 0, free.rate, -kInfinity, ends_.high};
  if (price == ends_.high)
    return {{exact ? x_.high : x, x_.high}, free.rate, 0, ends_.low, kInfinity};
  return {{x, x}, free.rate, free.rate, ends_.low, ends_.high};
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

}  // namespace evenkeel
