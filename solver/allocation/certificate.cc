#include "solver/allocation/certificate.h"

#include <algorithm>
#include <cmath>

#include "solver/base/check.h"

namespace evenkeel::math {

double RelativeGap(double objective, double bound) {
  const double gap = (objective - bound) / std::max(1.0, std::abs(objective));
  return std::isnan(gap) ? kInfinity : std::max(0.0, gap);
}

Certificate Certify(const Market& market, std::span<const double> total,
                    std::span<const double> price, const PlanSums& sums, double resolution) {
  EK_CHECK(sums.used.size() == total.size() && sums.magnitude.size() == total.size());
  EK_CHECK(price.empty() || price.size() == total.size());
  const bool at_most = market.sense == Sense::kAtMost;
  Certificate certificate{.balanced = true};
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
  certificate.cheapest = RelativeGap(sums.cost, certificate.bound + forgiven) <= market.tolerance;
  return certificate;
}

bool LacksLess(const Lack& one, const Lack& other, double resolution) {
  if (std::abs(one.imbalance - other.imbalance) > resolution) {
    return one.imbalance < other.imbalance;
  }
  if (one.missed == 0) return other.missed > 0;
  return other.missed - one.missed > resolution + 1e-7 * other.missed;
}

Judgement JudgeByProof(const Market& market, std::span<const double> total, const Proof& proof,
                       const PlanSums& sums, double missed) {
  // A plan that was not worth replacing may lie a resolution from the award, itself a little off.
  const double resolution = 3 * proof.resolution;
  Judgement judgement{.reason = "the clearing could not close the gap; raise the tolerance"};
  Lack lack{.missed = missed};
  bool balanced = true;
  bool applies = proof.amount.size() == total.size();
  for (size_t period = 0; period < total.size(); ++period) {
    const double missing = total[period] - sums.used[period];
    const bool met = std::abs(missing) <= resolution;
    judgement.shortfall.push_back(met ? 0 : missing);
    lack.imbalance += std::abs(missing);
    balanced &= met;
    applies = applies && std::abs(total[period] - proof.amount[period]) <= resolution;
  }
  if (!applies || LacksLess(proof.lack, lack, resolution)) return judgement;
  judgement.bound = std::min(proof.bound, sums.cost);
  const bool feasible = balanced && missed == 0;
  const bool closed = RelativeGap(sums.cost, judgement.bound) <= market.tolerance;
  const bool held = proof.held && RelativeGap(sums.cost, proof.cost) <= market.tolerance;
  if (feasible && closed) {
    judgement.outcome = Outcome::kOptimal;
    judgement.reason = "";
  } else if (proof.converged && feasible && held) {
    judgement.outcome = Outcome::kNearOptimal;
    judgement.reason = "a battery was held to one direction, so the gap may be wider";
  } else if (proof.converged && (closed || held)) {
    judgement.outcome = Outcome::kShortfall;
    judgement.reason = proof.held ? "not everything is met; a battery was held to one direction, "
                                    "so a plan may come nearer"
                       : balanced ? "not every goal can be met"
                                  : "the devices' limits cannot meet the total";
  }
  return judgement;
}

}  // namespace evenkeel::math
