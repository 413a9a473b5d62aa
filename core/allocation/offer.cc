#include "core/allocation/offer.h"

namespace evenkeel {
namespace {

// A log utility has no value at zero, so it keeps this much: little enough to vanish beside the
// tolerance, and enough that the price which squeezes it so far leaves the bound some digits.
constexpr double kLogSliver = 1e-9;
// Without a maximum its slope only nears zero, where no bound exists. Its price ends at this x.
constexpr double kLogSated = 1e30;

}  // namespace

void Offer::SetUpOtherForm() {
  double top = x_.high;
  if (std::holds_alternative<LogUtility>(curve_->cost)) {
    if (x_.low <= 0) x_.low = std::min(x_.high, kLogSliver * std::min(1.0, x_.high));
    top = std::min(top, kLogSated);
  }
  ends_ = {SlopeAbove(curve_->cost, x_.low) / scale(), SlopeBelow(curve_->cost, top) / scale()};
}

Response Offer::OtherFormAt(double price) const {
  const Cost& cost = curve_->cost;
  if (const auto* form = std::get_if<PiecewiseLinear>(&cost)) return PiecewiseAt(*form, price);
  const double slope = price * scale();
  const auto* softplus = std::get_if<Softplus>(&cost);
  const double x = softplus != nullptr ? WhereSlopeIs(*softplus, slope)
                                       : -std::get<LogUtility>(cost).weight / slope;
  return Smooth(price, x, scale() / Curvature(cost, x));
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
