// A device as a small convex program, banded in time. Costs are rates.
//
// Each variable has two finite limits and a cost of its own, and belongs to one period t. It may
// supply the pool in t, and enter the device's equation t, or else both t and t + 1.

#ifndef EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_
#define EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_

#include <cstdint>
#include <span>
#include <vector>

#include "solver/allocation/device.h"

namespace evenkeel::math {

// A variable's coefficients.
struct Column {
  double pool = 0;
  // In equation t alone.
  double own = 0;
  // In equation t, and times -retention in equation t + 1. Zero unless `own` is.
  double link = 0;

  bool operator==(const Column& other) const = default;
};

struct Variable {
  int period = 0;
  // Whether its cost is a penalty for a missed goal or for imbalance.
  bool penalty = false;
  // Whether a limit is only Scale::reach.
  bool cut_low = false;
  bool cut_high = false;
  Column column;
  // low < high.
  Interval limits = {0, 0};
  // slope * v + curvature * v^2 / 2, or else `smooth`.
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
  double constant = 0;
  double retention = 1;
  // A curvature too slight to slow the method, which keeps a variable without one from costing the
  // others their digits.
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

enum class Direction : uint8_t { kEither, kCharge, kDischarge };

// `directions` has one entry a period. `device` must outlive the program.
Program ProgramOf(const Device& device, const Market& market, const Scale& scale,
                  std::span<const Direction> directions);

// Supplies or takes up to `reach` in each period, at a penalty: what the devices leave unbalanced.
Program ImbalanceProgram(int periods, double reach, double price);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_PROGRAM_H_
