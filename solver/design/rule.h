// The rules that decide how likely each group of agents is to be drawn for a trade, and the
// constants of an agent that they depend on. A scenario names a rule in `probabilities`. Equations
// are those of Necoara, Nesterov and Glineur.

#ifndef EVENKEEL_SOLVER_DESIGN_RULE_H_
#define EVENKEEL_SOLVER_DESIGN_RULE_H_

#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::math::design {

// A default-constructed rule is `uniform`.
struct Rule {
  enum class Kind {
    // A group's probability is proportional to the sum of L^power over its agents (16). The rule
    // `uniform` has the power 0, and `lipschitz` (14) has the power -1.
    kPower,
    // These three are the solutions of the semidefinite programs (21), (17) and (22).
    kSpectral,
    kRadius,
    kStrong,
  };

  // Parses uniform, lipschitz, power:ALPHA, spectral, radius or strong. An error says what is wrong
  // with `text`, and leaves it to the caller to name the field.
  static absl::StatusOr<Rule> Parse(std::string_view text);

  // This is the only rule that needs no agent's Constants.
  bool uniform() const { return kind == Kind::kPower && power == 0; }

  Kind kind = Kind::kPower;
  double power = 0;
};

// What the rules need to know of one agent, in the pool's unit. Zero means that the agent has no
// such constant.
struct Constants {
  // L, the greatest curvature of its cost.
  double lipschitz = 0;
  // R, the farthest that its amount can be from the optimal one.
  double radius = 1;
  // Sigma, the least curvature of its cost.
  double convexity = 0;
};

// Returns the constants with each made positive and finite, as the formulas need. One that is not
// is replaced by the smallest usable constant of the same kind among the agents, or by 1 if there
// is none. Sigma is then capped at L.
std::vector<Constants> Floored(std::span<const Constants> agents);

// Returns each agent's L^power, scaled so that the largest is 1. For a power of 0 the result is
// empty, which stands for equal weights.
std::vector<double> PowerWeights(std::span<const Constants> floored, double power);

}  // namespace evenkeel::math::design

#endif  // EVENKEEL_SOLVER_DESIGN_RULE_H_
