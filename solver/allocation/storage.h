// One model for batteries, deferrable loads and thermal loads: a "level" that x fills or drains.
//
// A level has limits, which a plan must keep, and goals, which it misses only where it has to.

#ifndef EVENKEEL_SOLVER_ALLOCATION_STORAGE_H_
#define EVENKEEL_SOLVER_ALLOCATION_STORAGE_H_

#include <optional>
#include <vector>

#include "solver/allocation/device.h"

namespace evenkeel::math {

// A goal that is missed by less than this share of the level counts as met.
inline constexpr double kGoalRounding = 1e-7;

// In each period the level becomes retention * level + inflow - Drain(x). The level is energy
// divided by the length of a period, so it has the unit of x.
struct Storage {
  struct Period {
    double inflow = 0;
    // The goal for the level after the period, and the scenario's fields that set its two ends,
    // by which a miss is reported.
    Interval goal = {-kInfinity, kInfinity};
    const char* low_field = "";
    const char* high_field = "";
  };

  double initial = 0;
  double retention = 1;
  // How far one unit of x lowers the level, where x is negative and where it is positive.
  double drain_below = 1;
  double drain_above = 1;
  // The hard limits of the level. An x of zero never takes it outside them.
  Interval limits = {-kInfinity, kInfinity};
  std::vector<Period> periods;
  // The charge, the energy or the degrees that one unit of the level stands for.
  double unit = 1;

  // The device's storage, or none if it has no level.
  static std::optional<Storage> Of(const Device& device, const Market& market);

  double Drain(double x) const { return x * (x < 0 ? drain_below : drain_above); }
  // The range of x that keeps the limits, if an x of zero would leave the level somewhere in
  // `idle`.
  Interval Leeway(Interval idle) const;
  // The charge, the energy drawn or the temperature, after x has held for that share of period 0.
  double StateAfter(double x, double share) const;
};

// A battery's charge after each period of a plan. Empty for any other device.
std::vector<double> Charges(const Device& device, const Market& market, std::span<const double> x);

// As Follow, but coming nearest to the holding in each period in turn, the earliest first.
Position FollowInTurn(const Device& device, const Market& market, std::span<const double> holding);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_STORAGE_H_
