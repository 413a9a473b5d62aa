// A *coupling* is a constraint or a cost that ties a device's periods together, such as a battery's
// level. It comes on top of the limits and costs of the device's curves. A *goal* is a part of a
// coupling that may be missed if nothing else works, such as a battery's final level.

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

// A price that is paid once, on how far the highest x of all periods lies above `paid`. `paid` is
// not negative.
struct PeakCharge {
  double price = 0;
  double paid = 0;
};

// A store of energy. Its initial, reserve and final levels lie between 0 and the capacity, its
// efficiencies are in (0, 1], and no field is negative.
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

  // Whether results and the dashboard show the level as a battery's charge.
  bool shows_charge = true;
  // The scenario's fields under which a missed goal is reported. Like those of the other couplings,
  // they are for a kind of device that is modelled in this way, but calls its goals otherwise.
  const char* reserve_field = "reserve";
  const char* final_field = "final";
};

// A load that needs `energy` in the periods from `start` up to `end`, such as a car. No field is
// negative, start < end <= periods, and delivered <= energy.
struct Deferrable {
  double energy = 0;
  int start = 0;
  int end = 0;
  double max_power = kInfinity;
  // The part of `energy` that was drawn before the first period.
  double delivered = 0;
  const char* energy_field = "energy";
};

// A load that keeps a temperature within limits. Each list has one value a period, with min <= max,
// and either may be infinite. The gain is not zero, and 0 <= leak * period_hours <= 1.
struct Thermal {
  double initial = 0;
  std::vector<double> min_temperature;
  std::vector<double> max_temperature;
  std::vector<double> ambient;
  double leak = 0;
  double gain = 1;
  double max_power = kInfinity;
  const char* min_field = "min_temperature";
  const char* max_field = "max_temperature";
};

struct Coupling {
  std::variant<Ramps, PeakCharge, Battery, Deferrable, Thermal> kind;
};

// A goal that a plan does not reach.
struct MissedGoal {
  // The scenario's field that sets the goal, such as "reserve".
  std::string field;
  int period = 0;
  // The energy that it would take to reach the goal.
  double amount = 0;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_COUPLING_H_
