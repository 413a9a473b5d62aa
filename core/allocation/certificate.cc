#include "core/allocation/certificate.h"

#include <algorithm>
#include <cmath>

#include "core/check.h"

namespace evenkeel {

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

}  // namespace evenkeel
