// MakeQuote of trade.h: the upper model (3) of Necoara, Nesterov and Glineur for each form of cost.

#include <algorithm>
#include <cmath>
#include <utility>
#include <variant>

#include "solver/allocation/offer.h"
#include "solver/allocation/trade.h"

namespace evenkeel::math {
namespace {

// A log's curvature has no bound near zero, so one trade may take only this share of its x.
constexpr double kLogReach = 0.25;

// The model of `cost` around x, in x, with only the rooms that the form itself sets.
Quote ModelAround(const Cost& cost, double x, double resolution) {
  if (const auto* form = std::get_if<PiecewiseLinear>(&cost)) {
    const auto pieces = form->pieces();
    const size_t below = form->PieceBelow(x - resolution);
    const size_t above = form->PieceAbove(x + resolution);
    return {.slope_down = pieces[below].slope,
            .slope_up = pieces[above].slope,
            .room_down = x - pieces[below].start,
            .room_up = above + 1 < pieces.size() ? pieces[above + 1].start - x : kInfinity};
  }
  const double slope = SlopeAbove(cost, x);
  const double reach =
      std::holds_alternative<LogUtility>(cost) ? kLogReach * std::max(x, 0.0) : kInfinity;
  return {.slope_down = slope,
          .slope_up = slope,
          .curvature = MostCurvatureFrom(cost, x - reach),
          .room_down = reach,
          .room_up = kInfinity};
}

Quote InPoolUnit(Quote quote, double weight) {
  if (weight < 0) {
    std::swap(quote.slope_down, quote.slope_up);
    std::swap(quote.room_down, quote.room_up);
  }
  quote.slope_down /= weight;
  quote.slope_up /= weight;
  quote.curvature /= weight * weight;
  quote.room_down *= std::abs(weight);
  quote.room_up *= std::abs(weight);
  return quote;
}

}  // namespace

Quote MakeQuote(const Curve& curve, Sense sense, double holding, double resolution) {
  const Offer offer(curve);
  const double wanted = sense == Sense::kAtMost ? offer.Wanted() : kInfinity;
  if (holding - wanted > resolution) return {.room_down = holding - wanted, .room_up = kInfinity};

  const auto beyond_resolution = [resolution](double distance) {
    return std::abs(distance) > resolution ? distance : 0;
  };
  const Interval limits = {offer.limits().low, std::min(offer.limits().high, wanted)};
  const double used = std::clamp(holding, limits.low, limits.high);
  Quote quote =
      InPoolUnit(ModelAround(curve.cost, offer.Setpoint(used), resolution / std::abs(curve.weight)),
                 curve.weight);
  quote.misfit = beyond_resolution(holding - used);
  quote.room_down = std::min(quote.room_down, beyond_resolution(used - limits.low));
  quote.room_up = std::min(quote.room_up, beyond_resolution(limits.high - used));
  if (wanted - used <= resolution) {
    quote.slope_down = std::min(quote.slope_down, 0.0);
    quote.slope_up = 0;
    quote.room_up = kInfinity;
  }
  return quote;
}

}  // namespace evenkeel::math
