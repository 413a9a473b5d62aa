// One *trade*: a group of agents moves amounts among its members in one period, so that their
// summed cost falls. It is the step of algorithm RCD_tau of Necoara, Nesterov and Glineur, section
// 3, which minimises the upper model (4), here extended to limits and kinks. Each member discloses
// only a Quote.

#ifndef EVENKEEL_SOLVER_ALLOCATION_TRADE_H_
#define EVENKEEL_SOLVER_ALLOCATION_TRADE_H_

#include <cstddef>
#include <span>

#include "solver/allocation/device.h"

namespace evenkeel::math {

// An upper model of an agent's cost rate around its holding, in the pool's unit. A move of
// d = -misfit brings the holding to the device's nearest limit. From there, a further move of u in
// [0, room_up] costs at most slope_up * u + curvature * u^2 / 2, and one of u in [-room_down, 0]
// at most slope_down * u + curvature * u^2 / 2. Only the rooms may be infinite.
struct Quote {
  // The part of the holding that lies above (positive) or below (negative) the device's limits.
  double misfit = 0;
  double slope_down = 0;
  double slope_up = 0;
  double curvature = 0;
  double room_down = 0;
  double room_up = 0;
};

// Under kAtMost, holding more than the device wants costs nothing and is no misfit. A kink or a
// limit within `resolution` of the holding counts as reached.
Quote MakeQuote(const Curve& curve, Sense sense, double holding, double resolution);

// Sets each agent's change of holding. The moves add up to zero, up to rounding. They remove as
// much misfit as the group has room for, never add to an agent's misfit, and then minimise the
// summed models. All are zero if the models are unbounded, or if nothing is to be gained.
void Step(std::span<const Quote> quotes, std::span<double> moves);

// The closed form for d_i that follows (4) in the paper. It equals Step where no agent has a kink
// or reaches a limit. Agent i has the slope g_i and the spread 1 / L_i, and moves by (p - g_i) /
// L_i, where p is the mean of the slopes weighted by the spreads.
[[gnu::always_inline]] inline void FreeStep(std::span<const double> slopes,
                                            std::span<const double> spreads,
                                            std::span<double> moves) {
  if (slopes.size() == 2) {
    moves[0] = (slopes[1] - slopes[0]) * (spreads[0] * spreads[1] / (spreads[0] + spreads[1]));
    moves[1] = -moves[0];
    return;
  }
  // Measured from the slope of the widest spread, which p is nearest to, the moves add up to zero
  // even where that spread is huge.
  size_t widest = 0;
  for (size_t i = 1; i < slopes.size(); ++i) widest = spreads[i] > spreads[widest] ? i : widest;
  const double base = slopes[widest];
  double pull = 0;
  double spread = 0;
  for (size_t i = 0; i < slopes.size(); ++i) {
    pull += (slopes[i] - base) * spreads[i];
    spread += spreads[i];
  }
  const double price = pull / spread;
  for (size_t i = 0; i < slopes.size(); ++i) moves[i] = (price - (slopes[i] - base)) * spreads[i];
}

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_TRADE_H_
