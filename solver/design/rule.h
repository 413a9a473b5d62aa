// What decides how likely each group is to trade. Equations are those of Necoara, Nesterov and
// Glineur.

#ifndef EVENKEEL_SOLVER_DESIGN_RULE_H_
#define EVENKEEL_SOLVER_DESIGN_RULE_H_

#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::math::design {

// The default is `uniform`.
struct Rule {
  enum class Kind {
    // In proportion to the group's summed L^power (16).
    kPower,
    // The semidefinite programs (21), (17) and (22).
    kSpectral,
    kRadius,
    kStrong,
  };

  // Reads uniform, lipschitz, power:ALPHA, spectral, radius or strong. The error says what is wrong
  // with `text`, and names no field.
  static absl::StatusOr<Rule> Parse(std::string_view text);

  // Only then does the rule read no agent's Constants.
  bool uniform() const { return kind == Kind::kPower && power == 0; }

  Kind kind = Kind::kPower;
  double power = 0;
};

// What the rules read of one agent, in the pool's unit. Zero stands for "none".
struct Constants {
  // L, the most that its cost curves.
  double lipschitz = 0;
  // R, the farthest that it can be from its optimum.
  double radius = 1;
  // Sigma, the least that its cost curves.
  double convexity = 0;
};

// Makes every constant positive and finite. One that is not counts as the least of its kind that
// is, or as 1 if none is. Sigma is then at most L.
std::vector<Constants> Floored(std::span<const Constants> agents);

// Each agent's L^power, scaled so that the largest is 1. Empty for a power of 0.
std::vector<double> PowerWeights(std::span<const Constants> floored, double power);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_RULE_H_
