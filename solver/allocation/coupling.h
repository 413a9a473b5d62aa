// What ties a device's periods together, beyond the limits and costs of its curves.

#ifndef EVENKEEL_SOLVER_ALLOCATION_COUPLING_H_
#define EVENKEEL_SOLVER_ALLOCATION_COUPLING_H_

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "solver/allocation/cost.h"

namespace evenkeel::math {

// How far x may rise or fall from one period to the next. Neither is negative.
struct Ramps {
  double up = kInfinity;
  double down = kInfinity;
  // x just before the first period.
  std::optional<double> initial;
};

// Paid once, on how far the highest x lies above `paid`, which is not negative.
struct PeakCharge {
  double price = 0;
  double paid = 0;
};

// 0 <= initial, reserve, final <= capacity; efficiencies are in (0, 1]; nothing is negative.
struct Battery {
  double capacity = kInfinity;
  double initial = 0;
  double reserve = 0;
  double final = 0;
  double max_charge = kInfinity;
  double max_discharge = kInfinity;
  double charge_efficiency = 1;
  double discharge_efficiency = 1;
  double wear_price = 0;
};

// 0 <= start < end <= periods; delivered <= energy; nothing is negative.
struct Deferrable {
  double energy = 0;
  int start = 0;
  int end = 0;
  double max_power = kInfinity;
  // The part of `energy` that was drawn before the first period.
  double delivered = 0;
};

// One value a period in each list, with min <= max, which may be infinite. The gain is not zero,
// and 0 <= leak * period_hours <= 1.
struct Thermal {
  double initial = 0;
  std::vector<double> min_temperature;
  std::vector<double> max_temperature;
  std::vector<double> ambient;
  double leak = 0;
  double gain = 1;
  double max_power = kInfinity;
};

struct Coupling {
  std::variant<Ramps, PeakCharge, Battery, Deferrable, Thermal> kind;
};

// A goal that a plan does not reach.
struct MissedGoal {
  // "reserve", "final", "energy", "min_temperature" or "max_temperature".
  std::string field;
  int period = 0;
  // The energy that would close it.
  double amount = 0;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLING_H_
