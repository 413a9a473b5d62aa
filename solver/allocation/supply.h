// Adds up the responses of many offers to one price, and shares an amount out among them. offer.h
// defines the terms. Every sum here can be combined with another, so that a tree of agents can add
// them up.

#ifndef EVENKEEL_SOLVER_ALLOCATION_SUPPLY_H_
#define EVENKEEL_SOLVER_ALLOCATION_SUPPLY_H_

#include <algorithm>
#include <cmath>

#include "solver/allocation/device.h"
#include "solver/allocation/offer.h"

namespace evenkeel::math {

// The prices that matter to a set of offers.
struct PriceRange {
  // The prices that every offer allows. It is empty if no plan is cheapest.
  Interval allowed = {-kInfinity, kInfinity};
  // Outside these prices, no response changes. It is empty if all offers are fixed.
  Interval ends = {kInfinity, -kInfinity};

  static PriceRange Of(const Offer& offer) {
    return offer.fixed() ? PriceRange{} : PriceRange{offer.allowed(), offer.ends()};
  }

  void Add(const PriceRange& other) {
    allowed = {std::max(allowed.low, other.allowed.low),
               std::min(allowed.high, other.allowed.high)};
    ends = {std::min(ends.low, other.ends.low), std::max(ends.high, other.ends.high)};
  }

  // Whether some plan is cheapest.
  bool Bounded(Sense sense) const {
    return PriceAtMost(allowed.low, allowed.high) && (sense == Sense::kEqual || allowed.low <= 0);
  }
};

// How far tied offers can go from their anchors, in one direction.
struct Room {
  double finite = 0;
  // The number of offers that can go any distance.
  double endless = 0;

  static Room Of(double distance) { return std::isinf(distance) ? Room{0, 1} : Room{distance, 0}; }
  void Add(const Room& other) {
    finite += other.finite;
    endless += other.endless;
  }
  double all() const { return endless > 0 ? kInfinity : finite; }
};

// The sum of the responses to one price, which they must all allow.
struct Supply {
  // The sums of the anchors and of their magnitudes.
  double base = 0;
  double magnitude = 0;
  // How far the tied offers can go below and above their anchors.
  Room down;
  Room up;
  // As in Response, for all offers together.
  double rate_down = 0;
  double rate_up = 0;
  double previous = -kInfinity;
  double next = kInfinity;

  double least() const { return base - down.all(); }
  double most() const { return base + up.all(); }

  void Add(const Response& response) {
    const double anchor = Anchor(response.amount);
    base += anchor;
    magnitude += std::abs(anchor);
    if (response.amount.low < response.amount.high) {
      down.Add(Room::Of(anchor - response.amount.low));
      up.Add(Room::Of(response.amount.high - anchor));
    }
    AddShape(response);
  }

  void Add(const Supply& other) {
    base += other.base;
    magnitude += other.magnitude;
    down.Add(other.down);
    up.Add(other.up);
    AddShape(other);
  }

 private:
  template <typename Part>
  void AddShape(const Part& part) {
    rate_down += part.rate_down;
    rate_up += part.rate_up;
    previous = std::max(previous, part.previous);
    next = std::min(next, part.next);
  }
};

// How tied offers share an amount: in proportion to their rooms, or equally among those whose room
// is endless, if there are any.
struct Split {
  // The part of each finite room that is used. It is negative for the room below the anchor.
  double fraction = 0;
  // The amount that each endless room takes, with the same sign.
  double each = 0;

  // Comes as near to `amount` as the rooms allow.
  static Split For(const Supply& supply, double amount) {
    const double rest = amount - supply.base;
    const Room& room = rest > 0 ? supply.up : supply.down;
    if (room.endless > 0) return {.each = rest / room.endless};
    return {.fraction = room.finite > 0 ? std::clamp(rest / room.finite, -1.0, 1.0) : 0};
  }

  double Share(Interval tie) const {
    if (tie.low == tie.high) return tie.low;
    const double anchor = Anchor(tie);
    const double limit = fraction > 0 || each > 0 ? tie.high : tie.low;
    if (std::isinf(limit)) return anchor + each;
    return std::abs(fraction) == 1 ? limit : anchor + std::abs(fraction) * (limit - anchor);
  }
};

// Tells every offer its part of an amount.
struct Award {
  double price = 0;
  Split split;
  // The exact price may lie between two neighbouring doubles. Each offer then goes this share of
  // the way to its response to `other_price`, so that the parts still add up.
  double blend = 0;
  double other_price = 0;

  double Share(const Offer& offer) const {
    const double share = split.Share(offer.At(price).amount);
    if (blend == 0) return share;
    const Interval other = offer.At(other_price).amount;
    return share + blend * ((other_price > price ? other.low : other.high) - share);
  }
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_SUPPLY_H_
