// The solver's model of a device, and what the device does with a holding.
//
// A holding is the agent's part of the total, with one amount for each period. A plan is one x for
// each period. x is in the device's own unit. Holdings, totals and prices are in the pool's unit,
// weight * x.

#ifndef EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_
#define EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_

#include <memory>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solver/allocation/cost.h"
#include "solver/allocation/coupling.h"

namespace evenkeel::math {

// Whether the devices must use exactly the total, or at most the total.
enum class Sense { kEqual, kAtMost };

// What all agents of one problem agree on.
struct Market {
  int periods = 1;
  double period_hours = 1;
  Sense sense = Sense::kEqual;
  // The relative gap that counts as optimal.
  double tolerance = 1e-6;
};

// One period of a device: min <= x <= max, at a convex cost rate.
struct Curve {
  double min = -kInfinity;
  double max = kInfinity;
  // What one unit of x counts towards the total. It is not zero, and may be negative.
  double weight = 1;
  Cost cost;
};

struct Device {
  // One curve for each period.
  absl::InlinedVector<Curve, 1> curves;
  // What ties the periods together, such as a charge. Null where they are independent.
  std::shared_ptr<const Coupling> coupling;
};

struct Interval {
  double low;
  double high;
};

// The least and the most of the pool that the device can use in a period. A limit of 1e20 or beyond
// is no limit, and a log utility without a positive minimum keeps a sliver above zero.
Interval PoolLimits(const Device& device, int period);

// The plan that a device follows with a given holding, and what that costs.
struct Position {
  // The plan, which is always inside the device's limits.
  std::vector<double> x;
  // The amount of the pool that it uses in each period: weight * x.
  std::vector<double> used;
  // The cost rates times the periods' hours, summed. It is finite even for a log utility that
  // holds nothing.
  double cost = 0;
  // The goals that x misses beyond rounding, and the energy that would close them all.
  std::vector<MissedGoal> misses;
  double missed = 0;
  // The range that each x could have had, given those before it. Empty without a coupling.
  std::vector<Interval> leeway;
};

// The plan nearest to `holding`. Under kAtMost, the cheapest plan that uses no more than the
// holding, or the device's minimum in a period where the holding does not cover that. A
// device with a level (see storage.h) comes nearest in each period in turn, the earliest first.
Position Follow(const Device& device, const Market& market, std::span<const double> holding);

// The device's part of the bound: the least of cost - hours * price * weight * x over its plans.
// Minus infinity where the price is one that the device does not allow. It ignores any
// coupling, which leaves the bound true but weak; a clearing gives such devices a Proof instead.
double DualTerm(const Device& device, const Market& market, std::span<const double> price);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_
