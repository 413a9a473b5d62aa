#include "solver/allocation/certificate.h"

#include <algorithm>
#include <cmath>

#include "solver/base/check.h"

namespace evenkeel::math {

Certificate Certify(const Market& market, std::span<const double> total,
                    std::span<const double> price, const PlanSums& sums, double resolution) {
  EK_CHECK(sums.used.size() == total.size() && sums.magnitude.size() == total.size());
  EK_CHECK(price.empty() || price.size() == total.size());
  const bool at_most = market.sense == Sense::kAtMost;
  Certificate certificate;
  certificate.tolerance = market.tolerance;
  double bound = sums.regret ? sums.cost - *sums.regret : sums.dual;
  if (price.empty()) bound = -kInfinity;
  double forgiven = 0;
  for (size_t period = 0; period < total.size(); ++period) {
    const double magnitude = sums.magnitude[period] + std::abs(total[period]);
    const double missing = total[period] - sums.used[period];
    const bool met =
        (at_most ? -missing : std::abs(missing)) <= resolution + BalanceRounding(magnitude);
    certificate.shortfall.push_back(met ? 0 : missing);
    certificate.balanced &= met;
    if (price.empty()) continue;
    // A positive price would charge for leaving part of a cap unused, and so proves nothing.
    if (at_most && price[period] > 0) bound = -kInfinity;
    const double unit_value = market.period_hours * price[period];
    const double reached = met ? total[period] : sums.used[period];
    bound += unit_value * (sums.regret ? reached - sums.used[period] : reached);
    if (!met && !sums.regret) forgiven += std::abs(unit_value) * 16 * kEpsilon * magnitude;
  }
  // The plan's own cost caps the least cost, so anything above it is rounding.
  if (std::isfinite(bound)) certificate.bound = std::min(bound, sums.cost);
  certificate.error = RelativeGap(sums.cost, certificate.bound + forgiven);
  return certificate;
}

bool ViolatesLess(const Violation& one, const Violation& other, double resolution) {
  if (std::abs(one.imbalance - other.imbalance) > resolution) {
    return one.imbalance < other.imbalance;
  }
  if (one.missed == 0) return other.missed > 0;
  return other.missed - one.missed > resolution + 1e-7 * other.missed;
}

Certificate CertifyByProof(const Market& market, std::span<const double> total, const Proof& proof,
                           const PlanSums& sums, double missed) {
  // A cluster keeps a plan that lies within one resolution of the award, and the award may itself
  // be a little off.
  const double resolution = 3 * proof.resolution;
  Certificate certificate;
  certificate.tolerance = market.tolerance;
  certificate.goals_met = missed == 0;
  certificate.clearing_converged = proof.converged;
  Violation violation{.missed = missed};
  bool applies = proof.amount.size() == total.size();
  for (size_t period = 0; period < total.size(); ++period) {
    const double missing = total[period] - sums.used[period];
    const bool met = std::abs(missing) <= resolution;
    certificate.shortfall.push_back(met ? 0 : missing);
    certificate.balanced &= met;
    violation.imbalance += std::abs(missing);
    applies = applies && std::abs(total[period] - proof.amount[period]) <= resolution;
  }
  if (!applies || ViolatesLess(proof.violation, violation, resolution)) return certificate;
  certificate.bound = std::min(proof.bound, sums.cost);
  certificate.error = RelativeGap(sums.cost, certificate.bound);
  if (proof.held) certificate.held_gap = RelativeGap(sums.cost, proof.cost);
  return certificate;
}

}  // namespace evenkeel::math
