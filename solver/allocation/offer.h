// An *offer* is one period of a device, seen from the pool: the amount that it would choose at each
// price. That amount is its *response*, and minimises cost - price * amount. A *kink* is a price at
// which the response jumps or changes its slope. At a *tie*, the price equals the slope of a linear
// cost, and a whole interval of amounts is equally good.

#ifndef EVENKEEL_SOLVER_ALLOCATION_OFFER_H_
#define EVENKEEL_SOLVER_ALLOCATION_OFFER_H_

#include <algorithm>
#include <cmath>
#include <variant>

#include "solver/allocation/cost.h"
#include "solver/allocation/device.h"

namespace evenkeel::math {

// A limit this large or larger is no limit. Modelling tools write this for a missing one.
inline constexpr double kNoLimit = 1e20;
// No response or rate is larger, so that their sums stay finite at any price.
inline constexpr double kLargest = 1e150;

// The amounts that minimise cost - price * amount, and how they change with the price.
struct Response {
  // It is wider than a point only at a tie.
  Interval amount;
  // The derivative by the price, just below it and just above it.
  double rate_down = 0;
  double rate_up = 0;
  // The nearest kinks strictly below and above the price. Between kinks the response is smooth.
  double previous = -kInfinity;
  double next = kInfinity;
};

// Unlike std::clamp, this compiles to no branch, and turns a NaN into the low end.
inline double Clamp(double value, Interval range) {
  const double raised = value > range.low ? value : range.low;
  return raised < range.high ? raised : range.high;
}

// The point of the interval that is nearest to zero. Shares of a tie are measured from here, so
// that a huge limit costs no digits.
inline double Anchor(Interval amount) {
  return amount.low == amount.high ? amount.low : Clamp(0, amount);
}

// Whether `price` is at most `limit`, up to the rounding of a division. Without this, 0.3 for three
// units and 0.1 for one would trade without end.
inline bool PriceAtMost(double price, double limit) {
  return price <= limit || price - limit < 1e-13 * std::abs(limit);
}

// A view of a curve, which is cheap to make. Amounts and prices are in the pool's unit. `curve`
// must outlive it.
class Offer {
 public:
  explicit Offer(const Curve& curve)
      : curve_(&curve),
        quadratic_(std::get_if<Quadratic>(&curve.cost)),
        x_{curve.min <= -kNoLimit ? -kInfinity : curve.min,
           curve.max >= kNoLimit ? kInfinity : curve.max} {
    if (quadratic_ == nullptr) {
      SetUpOtherForm();
      return;
    }
    const auto price_at = [this](double x) {
      return (quadratic_->quadratic > 0 ? Slope(*quadratic_, x) : quadratic_->linear) / scale();
    };
    ends_ = {price_at(x_.low), price_at(x_.high)};
  }

  Interval limits() const { return Oriented({x_.low * scale(), x_.high * scale()}); }
  bool fixed() const { return x_.low == x_.high; }
  // The marginal costs at the two limits. A response changes only between them.
  Interval ends() const { return Oriented(ends_); }
  // Whether the response is a straight line between its kinks.
  bool straight() const { return quadratic_ != nullptr; }

  // The prices at which some finite amount is best.
  Interval allowed() const {
    return Oriented({x_.low == -kInfinity ? ends_.low : -kInfinity,
                     x_.high == kInfinity ? ends_.high : kInfinity});
  }

  Response At(double price) const {
    const bool mirrored = curve_->weight < 0;
    const Response own = OwnAt(mirrored ? -price : price);
    const Interval amount = Oriented({own.amount.low * scale(), own.amount.high * scale()});
    const double down = own.rate_down * scale();
    const double up = own.rate_up * scale();
    return mirrored ? Response{amount, up, down, -own.next, -own.previous}
                    : Response{amount, down, up, own.previous, own.next};
  }

  // The x inside the limits that comes nearest to using `amount`.
  double Setpoint(double amount) const {
    if (curve_->weight == 1) return Clamp(amount, x_);
    const double own = curve_->weight < 0 ? -amount : amount;
    if (own <= x_.low * scale()) return x_.low;
    if (own >= x_.high * scale()) return x_.high;
    return std::clamp(own / scale(), x_.low, x_.high);
  }

  double CostRate(double x) const {
    return quadratic_ != nullptr ? Value(*quadratic_, x) : Value(curve_->cost, x);
  }

  // The least value of cost rate - price * amount over all amounts: this offer's term of the bound.
  double DualRate(double price) const {
    const double amount = Anchor(At(price).amount);
    return std::isinf(amount) ? -kInfinity : CostRate(Setpoint(amount)) - price * amount;
  }

  // By how much cost rate - price * amount at x exceeds DualRate. It is never negative but for
  // rounding.
  double RegretRate(double x, double price) const {
    const double best = Setpoint(Clamp(curve_->weight * x, At(price).amount));
    if (std::isinf(best)) return kInfinity;
    return best == x ? 0 : CostRate(x) - CostRate(best) - price * curve_->weight * (x - best);
  }

  // The most that the device has a use for under kAtMost. Infinite where more is never worse, and
  // also where less is better without end, since no plan is cheapest then.
  double Wanted() const {
    const double amount = At(0).amount.high;
    return std::isinf(amount) ? kInfinity : amount;
  }

  // The x that goes with a holding.
  double Follow(Sense sense, double holding) const {
    return Setpoint(sense == Sense::kAtMost ? std::min(holding, Wanted()) : holding);
  }

 private:
  double scale() const { return std::abs(curve_->weight); }
  Interval Oriented(Interval own) const {
    return curve_->weight < 0 ? Interval{-own.high, -own.low} : own;
  }

  // The response in x, as if the weight were positive. Prices are compared with slope / scale and
  // never scaled themselves, so that a kink which was reported is hit exactly when it is asked.
  Response OwnAt(double price) const;
  void SetUpOtherForm();
  Response SmoothAt(double price) const;
  Response PiecewiseAt(const PiecewiseLinear& cost, double price) const;

  const Curve* curve_;
  const Quadratic* quadratic_;
  Interval x_;
  // The marginal costs at the limits, as if the weight were positive.
  Interval ends_ = {0, 0};
};

// The commonest offer: a quadratic cost between two limits, with a weight of 1. Solve takes
// millions of these through loops without a branch that depends on the price, and leaves the rest
// to Offer.
class PlainOffer {
 public:
  static bool Fits(const Curve& curve) {
    return std::holds_alternative<Quadratic>(curve.cost) && curve.weight == 1 &&
           curve.min > -kNoLimit && curve.min != curve.max && curve.max < kNoLimit;
  }

  explicit PlainOffer(const Curve& curve)
      : cost_(*std::get_if<Quadratic>(&curve.cost)), limits_{curve.min, curve.max} {}

  Interval ends() const { return {Slope(cost_, limits_.low), Slope(cost_, limits_.high)}; }
  // The derivative of the amount by the price, between the ends.
  double rate() const { return std::min(Spread(cost_), kLargest); }
  // The response to any price other than the two ends.
  double AmountAt(double price) const { return Clamp(WhereSlopeIs(cost_, price), limits_); }
  double CostRate(double x) const { return Value(cost_, x); }

 private:
  Quadratic cost_;
  Interval limits_;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_OFFER_H_
