// Restates a device as a small convex program, which is the form that the interior-point method
// works on. All costs in it are rates.
//
// Each variable has two finite limits and a cost of its own, and belongs to one period t. It may
// supply the pool in t. A device with a coupling also has one equation for each period, such as the
// balance of a battery's level. A variable enters equation t alone, or both t and t + 1, so the
// program is banded in time.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "solver/allocation/device.h"

namespace evenkeel::math {

// A variable's coefficients in the pool's balance and in the device's equations.
struct Column {
  double pool = 0;
  // Its coefficient if it enters equation t alone.
  double own = 0;
  // Its coefficient in equation t if it also enters equation t + 1, where it is multiplied by
  // -retention. At most one of `own` and `link` is not zero.
  double link = 0;

  bool operator==(const Column& other) const = default;
};

struct Variable {
  int period = 0;
  // Whether its cost is a penalty for a missed goal or for imbalance.
  bool penalty = false;
  // Whether that limit is not the device's own, but only stands in for a missing one. See
  // Scale::reach.
  bool cut_low = false;
  bool cut_high = false;
  Column column;
  // The low limit is strictly below the high one.
  Interval limits = {0, 0};
  // The cost of a value v is slope * v + curvature * v^2 / 2, unless `smooth` is set.
  double slope = 0;
  double curvature = 0;
  const Cost* smooth = nullptr;
};

struct Program {
  // In the order of their periods.
  std::vector<Variable> variables;
  // For each period, what is supplied besides the variables, and the equation's right side.
  std::vector<double> base;
  std::vector<double> right;
  // The cost that does not depend on the variables.
  double constant = 0;
  // The share of a level that is left one period later.
  double retention = 1;
  // A slight curvature that is added to every variable. It is too small to slow the method, and
  // keeps a variable with a linear cost from taking the digits of the others.
  double damping = 0;
  // No variable starts further than this from zero, if it need not.
  double size = kInfinity;
  // Whether it has equations.
  bool coupled = false;
  // For a battery with losses, pairs of variables that charge and discharge in one period.
  std::vector<std::pair<size_t, size_t>> opposed;
};

// Missing limits are set this many times the problem's size away.
inline constexpr double kReachOverSize = 100;

// What all programs of one clearing agree on.
struct Scale {
  // No device goes further than this from its least amount, whatever its limits.
  double reach = 0;
  // The penalty for one unit of a missed goal.
  double goal_price = 0;
};

// Which way a battery may go in one period.
enum class Direction : uint8_t { kEither, kCharge, kDischarge };

// `directions` has one entry a period. `device` must outlive the program.
Program ProgramOf(const Device& device, const Market& market, const Scale& scale,
                  std::span<const Direction> directions);

// The program of the auctioneer itself, which makes up for whatever the devices leave unbalanced.
// It supplies or takes up to `reach` in each period, at a penalty of `price` for each unit.
Program ImbalanceProgram(int periods, double reach, double price);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_
