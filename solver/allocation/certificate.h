// The one definition of "optimal", for `solve` and for the cluster.

#ifndef EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_
#define EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_

#include <optional>
#include <span>
#include <vector>

#include "solver/allocation/device.h"

namespace evenkeel::math {

enum class Outcome { kOptimal, kNearOptimal, kShortfall, kStopped };

// (objective - bound) / max(1, |objective|), and never negative.
double RelativeGap(double objective, double bound);

// How far a sum may be off and still count as met, given the sum of its terms' magnitudes.
inline double BalanceRounding(double magnitude) { return 1e-12 * magnitude; }

// Sums over all agents, for one plan and one price.
struct PlanSums {
  double cost = 0;
  // Of DualTerm.
  double dual = 0;
  // For each period, of weight * x and of its magnitude.
  std::vector<double> used;
  std::vector<double> magnitude;
  // Optional, in place of `dual`: cost - hours * price * used - dual, taken agent by agent. It is
  // small near the optimum, so it keeps its digits at any price.
  std::optional<double> regret;
};

struct Certificate {
  // total - used, and never positive under kAtMost. Zero where it is within rounding.
  std::vector<double> shortfall;
  // Whether every shortfall is zero.
  bool balanced = false;
  // hours * price * (total - shortfall) + dual: no plan that comes as near to the total costs less.
  // Minus infinity without a price.
  double bound = -kInfinity;
  // Whether RelativeGap(cost, bound) <= tolerance. Optimal is `balanced` and `cheapest`. In a
  // shortfall, whose price can be extreme, the rounding of `dual` is forgiven as well.
  bool cheapest = false;
};

// `price` may be empty. `resolution` is how far the plan's sum may be off through quantisation.
Certificate Certify(const Market& market, std::span<const double> total,
                    std::span<const double> price, const PlanSums& sums, double resolution);

// What a plan lacks, summed over all periods. Imbalance ranks above missed goals, and both above
// cost.
struct Lack {
  double imbalance = 0;
  double missed = 0;
};

// Whether `one` lacks less than `other`, by more than rounding.
bool LacksLess(const Lack& one, const Lack& other, double resolution);

// What a clearing of coupled periods has shown. There a device's term of the bound needs its own
// multipliers as well as the price, so the clearing itself adds the terms up.
struct Proof {
  // What was shared out, and the imbalance that counts as rounding.
  std::vector<double> amount;
  double resolution = 0;
  // Of the awarded plan.
  Lack lack;
  double cost = 0;
  // No plan that lacks no more costs less.
  double bound = -kInfinity;
  // Whether the award is the best plan, with batteries held to one direction if `held`.
  bool converged = false;
  bool held = false;
};

struct Judgement {
  Outcome outcome = Outcome::kStopped;
  // Why the outcome is not kOptimal.
  const char* reason = "";
  // As in Certificate.
  std::vector<double> shortfall;
  double bound = -kInfinity;
};

// Judges a plan, of which `sums` gives the cost and what is used, by a clearing's proof.
Judgement JudgeByProof(const Market& market, std::span<const double> total, const Proof& proof,
                       const PlanSums& sums, double missed);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_
