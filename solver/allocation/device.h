// A device, and what it does with a holding.
//
// x is in the device's own unit. Holdings, totals and prices are in the pool's unit, weight * x.

#ifndef EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_
#define EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_

#include <memory>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solver/allocation/cost.h"
#include "solver/allocation/coupling.h"

namespace evenkeel::math {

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
  // Not zero; it may be negative.
  double weight = 1;
  Cost cost;
};

struct Device {
  // One for each period.
  absl::InlinedVector<Curve, 1> curves;
  // Null where the periods are independent. See energy_devices.h.
  std::shared_ptr<const Coupling> coupling;
};

struct Interval {
  double low;
  double high;
};

// The least and the most of the pool that the device can use in a period. A limit of 1e20 or beyond
// is no limit, and a log utility without a positive minimum keeps a sliver above zero.
Interval PoolLimits(const Device& device, int period);

// What a device does with a holding.
struct Position {
  // Always inside the device's limits.
  std::vector<double> x;
  // weight * x.
  std::vector<double> used;
  // Over all periods, hours included. Finite, even for a log utility that holds nothing.
  double cost = 0;
  // The goals that x misses beyond rounding, and the energy that would close them all.
  std::vector<MissedGoal> misses;
  double missed = 0;
  // Only with a coupling: where each x could have been, given those before it.
  std::vector<Interval> leeway;
};

// The plan nearest to `holding`. Under kAtMost, the cheapest plan that uses no more than the
// holding, or the device's minimum in a period where the holding does not cover that. A
// device with a level comes nearest in each period in turn, the earliest first.
Position Follow(const Device& device, const Market& market, std::span<const double> holding);

// The device's part of the bound: the least of cost - hours * price * weight * x over its plans.
// Minus infinity where the price is one that the device does not allow. It ignores any
// coupling, which leaves the bound true but weak; a clearing gives such devices a Proof instead.
double DualTerm(const Device& device, const Market& market, std::span<const double> price);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_DEVICE_H_
