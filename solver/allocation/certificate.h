// Measures an allocation's plan against a lower bound on its cost, for `solve` and for the cluster
// alike. The result, a *certificate*, is the evidence from which solver/termination.h decides.
//
// The bound has one of two sources. Where the periods are independent it is the Lagrangian dual
// value at a price, to which each agent adds its own DualTerm. Where a device couples its periods,
// the clearing works the bound out and hands it on in a Proof.

#ifndef EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_
#define EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_

#include <optional>
#include <span>
#include <vector>

#include "solver/allocation/device.h"
#include "solver/termination.h"

namespace evenkeel::math {

// How far a sum may be off and still count as met, given the sum of its terms' magnitudes.
inline double BalanceRounding(double magnitude) { return 1e-12 * magnitude; }

// Sums over all agents, for one plan and one price.
struct PlanSums {
  double cost = 0;
  // The sum of the devices' dual terms.
  double dual = 0;
  // For each period, the sum of weight * x, and the sum of its absolute value.
  std::vector<double> used;
  std::vector<double> magnitude;
  // If present, it is used in place of `dual`. It is cost - hours * price * used - dual, worked out
  // agent by agent. That is small near the optimum, so it keeps its digits at any price.
  std::optional<double> regret;
};

// The evidence about a plan, with the numbers that a result shows.
struct Certificate : AnswerEvidence {
  // For each period, total - used, or zero where that is within rounding. It is never positive
  // under kAtMost. The plan is `balanced` if all of these are zero.
  std::vector<double> shortfall;
  // No plan that comes as near to the total costs less. Minus infinity if nothing is proven.
  double bound = -kInfinity;
};

// Certifies a plan by a price, which may be empty. The bound is
// hours * price * (total - shortfall) + dual. In a shortfall the price can be extreme, so the error
// forgives the rounding of `dual`. `resolution` is how far the plan's sum may be off because
// holdings are whole quanta.
Certificate Certify(const Market& market, std::span<const double> total,
                    std::span<const double> price, const PlanSums& sums, double resolution);

// By how much a plan violates the constraints that may give way, summed over all periods. Plans
// are ranked by imbalance first, then by missed goals, and only then by cost.
struct Violation {
  // The sum of |total - used|.
  double imbalance = 0;
  // The energy that would meet all of the devices' missed goals.
  double missed = 0;
};

// Whether `one` ranks before `other`, by more than rounding.
bool ViolatesLess(const Violation& one, const Violation& other, double resolution);

// What a clearing of coupled periods has shown. There a device's term of the bound needs the
// device's own multipliers as well as the price, so the clearing itself adds the terms up.
struct Proof {
  // The amount that the clearing shared out in each period. The proof holds for no other total.
  std::vector<double> amount;
  // An imbalance up to this counts as rounding.
  double resolution = 0;
  // The violation and the cost of the plan that the clearing awarded.
  Violation violation;
  double cost = 0;
  // No plan whose violation is as small costs less.
  double bound = -kInfinity;
  // Whether the awarded plan is the best one. If `held`, it is the best of those in which batteries
  // keep the direction, charging or discharging, that the clearing fixed for each period.
  bool converged = false;
  bool held = false;
};

// Certifies a plan by a clearing's proof. `sums` gives the plan's cost and what it uses, and
// `missed` is as in Violation. The certificate has no bound and no error if the proof does not
// apply: if it is for another total, or if the plan violates more than the awarded one.
Certificate CertifyByProof(const Market& market, std::span<const double> total, const Proof& proof,
                           const PlanSums& sums, double missed);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_CERTIFICATE_H_
