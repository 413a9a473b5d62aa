// A curve seen from the pool: how much it supplies at each price.

#ifndef EVENKEEL_CORE_ALLOCATION_OFFER_H_
#define EVENKEEL_CORE_ALLOCATION_OFFER_H_

#include <algorithm>
#include <cmath>
#include <variant>

#include "core/allocation/cost.h"
#include "core/allocation/device.h"

namespace evenkeel {

// The amounts that minimise cost - price * amount, and how they change with the price.
struct Response {
  // Wider than a point at a tie, where the price equals a linear cost.
  Interval amount;
  // The derivative by the price, just below it and just above it.
  double rate_down = 0;
  double rate_up = 0;
  // The nearest kinks strictly below and above the price. Between kinks the response is smooth.
  double previous = -kInfinity;
  double next = kInfinity;
};

// The point nearest to zero. Ties are measured from here, so that a huge limit costs no digits.
inline double Anchor(Interval amount) { return std::min(std::max(0.0, amount.low), amount.high); }

// Cheap to make. Amounts and prices are in the pool's unit. `curve` must outlive it.
//
// Quadratic costs are handled in this header, since Solve takes millions of them through here.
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
    ends_ = {Slope(*quadratic_, x_.low) / scale(), Slope(*quadratic_, x_.high) / scale()};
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
    const double own = curve_->weight < 0 ? -amount : amount;
    if (own <= x_.low * scale()) return x_.low;
    if (own >= x_.high * scale()) return x_.high;
    return std::clamp(own / scale(), x_.low, x_.high);
  }

  double CostRate(double x) const {
    return quadratic_ != nullptr ? Value(*quadratic_, x) : Value(curve_->cost, x);
  }

  // The least of cost rate - price * amount, given the response to that price.
  double DualRate(double price, const Response& response) const {
    const double amount = Anchor(response.amount);
    return std::isinf(amount) ? -kInfinity : CostRate(Setpoint(amount)) - price * amount;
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
  // Modelling tools write this for a missing limit.
  static constexpr double kNoLimit = 1e20;
  // Keeps sums of responses finite at any price.
  static constexpr double kLargest = 1e150;

  double scale() const { return std::abs(curve_->weight); }
  Interval Oriented(Interval own) const {
    return curve_->weight < 0 ? Interval{-own.high, -own.low} : own;
  }

  // The response in x, as if the weight were positive. Prices are compared with slope / scale and
  // never scaled themselves, so that a kink which was reported is hit exactly when it is asked.
  Response OwnAt(double price) const {
    if (fixed()) return {x_};
    if (price < ends_.low) return {.amount = {x_.low, x_.low}, .next = ends_.low};
    if (price > ends_.high) return {.amount = {x_.high, x_.high}, .previous = ends_.high};
    if (ends_.low == ends_.high) return {x_};
    if (quadratic_ == nullptr) return OtherFormAt(price);
    const double spread = 0.5 / quadratic_->quadratic;
    return Smooth(price, (price * scale() - quadratic_->linear) * spread, scale() * spread);
  }

  // The response of a smooth cost that has the slope of `price` at `x`.
  Response Smooth(double price, double x, double rate) const {
    const double inside = std::clamp(std::clamp(x, -kLargest, kLargest), x_.low, x_.high);
    rate = std::min(rate, kLargest);
    Response response = {{inside, inside}, rate, rate, ends_.low, ends_.high};
    if (price == ends_.low) {
      response = {
          {x_.low, quadratic_ != nullptr ? x_.low : inside}, 0, rate, -kInfinity, ends_.high};
    } else if (price == ends_.high) {
      response = {
          {quadratic_ != nullptr ? x_.high : inside, x_.high}, rate, 0, ends_.low, kInfinity};
    }
    return response;
  }

  void SetUpOtherForm();
  Response OtherFormAt(double price) const;
  Response PiecewiseAt(const PiecewiseLinear& cost, double price) const;

  const Curve* curve_;
  const Quadratic* quadratic_;
  Interval x_;
  // As if the weight were positive.
  Interval ends_ = {0, 0};
};

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_ALLOCATION_OFFER_H_
