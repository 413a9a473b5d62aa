// In a *review*, each bidder of a clearing of coupled periods turns its iterate into a plan that
// its device can follow. This file measures the sum of those plans, so that the auctioneer can tell
// whether to award it.

#ifndef EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_
#define EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_

#include <algorithm>
#include <span>

#include "solver/allocation/clearing.h"

namespace evenkeel::math::interior {

// A pass aims at a gap of this share of the tolerance.
inline constexpr double kAim = 0.02;

// What the auctioneer knows of a pass. The lists have one value a period.
struct Pass {
  Market market;
  std::span<const double> amount;
  std::span<const double> price;
  // What the auctioneer's ImbalanceProgram supplies.
  std::span<const double> imbalance;
  double size = 0;
  double goal_price = 0;
  bool held = false;
};

// One plan that the bidders could be awarded.
struct Review {
  ClearingResult result;
  // The gap divided by the tolerance, and the residuals divided by the resolution.
  double gap = kInfinity;
  double residual = kInfinity;
  // Whether the programs are solved, even if a battery cannot follow its own.
  bool solved = false;
  // Whether the products are so small that only rounding can be in the way.
  bool spent = false;
  // Whether some variable is near a limit that only stands in for a missing one.
  bool confined = false;
  // Whether the sums kOverflow and kWasteful are more than rounding.
  bool overflows = false;
  bool wasteful = false;
  // The sum kWasteful itself.
  double waste = 0;
  // The bound for plans that have no Violation.
  double strict_bound = -kInfinity;

  double error() const { return std::max(gap, residual); }
};

// `tally` answers a kAdvance that asked for a review. `number` counts the pass's reviews from 0.
Review ReviewOf(const Pass& pass, const Tally& tally, int number);

}  // namespace evenkeel::math::interior

#endif  // EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_
