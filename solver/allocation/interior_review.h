// What the root of a clearing of coupled periods makes of the plan that its bidders have reached.

#ifndef EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_
#define EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_

#include <algorithm>
#include <span>

#include "solver/allocation/clearing.h"

namespace evenkeel::math::interior {

// A pass aims at this share of the tolerance.
inline constexpr double kAim = 0.02;

// What the root knows of a pass. The lists have one value a period.
struct Pass {
  Market market;
  std::span<const double> amount;
  std::span<const double> price;
  // What the root supplies at a penalty.
  std::span<const double> imbalance;
  double size = 0;
  double goal_price = 0;
  bool held = false;
};

// One plan that the bidders could be awarded.
struct Review {
  Verdict verdict;
  // The gap over the tolerance, and the residuals over the resolution.
  double gap = kInfinity;
  double residual = kInfinity;
  // Whether the programs are solved, even if a battery cannot follow its own.
  bool solved = false;
  // Whether the products are so small that only rounding can be in the way.
  bool spent = false;
  bool confined = false;
  bool overflows = false;
  bool wasteful = false;
  // As kWasteful.
  double waste = 0;
  // The bound for plans that lack nothing.
  double strict_bound = -kInfinity;

  double error() const { return std::max(gap, residual); }
};

// `tally` answers a kAdvance that asked for a review, the one of this `number` in its pass.
Review ReviewOf(const Pass& pass, const Tally& tally, int number);

}  // namespace evenkeel::math::interior

#endif  // EVENKEEL_SOLVER_ALLOCATION_INTERIOR_REVIEW_H_
