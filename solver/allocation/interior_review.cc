#include "solver/allocation/interior_review.h"

#include <cmath>
#include <utility>
#include <vector>

#include "solver/allocation/interior_sweeps.h"

namespace evenkeel::math::interior {
namespace {

// The imbalance, over all periods, that counts as rounding, as a share of one period's amounts.
constexpr double kResolution = 1e-9;

// Where no device is at the margin, a price ends anywhere in a range, which may reach to the
// penalties. It is then told as the cost of one more unit, or else of the last one.
std::vector<double> MarginalPrices(const Pass& pass, std::span<const double> inverse_rooms) {
  std::vector<double> prices(pass.price.begin(), pass.price.end());
  for (size_t period = 0; period < prices.size(); ++period) {
    const double down = inverse_rooms[2 * period];
    const double up = inverse_rooms[2 * period + 1];
    double& price = prices[period];
    const double ordinary = 1e-3 * pass.goal_price;
    if (std::abs(price) >= ordinary) {
      price = up > 0 ? price + 1 / up : down > 0 ? price - 1 / down : 0;
    } else if (1 / up < 2 * ordinary) {
      price += 1 / up;
    }
  }
  return prices;
}

}  // namespace

Review ReviewOf(const Pass& pass, const Tally& tally, int number) {
  const size_t periods = pass.amount.size();
  const std::vector<double>& sums = tally.sums;
  const double size = std::ranges::max(ListOf(sums, kMagnitude, periods));
  Proof proof{.amount = {pass.amount.begin(), pass.amount.end()},
              .resolution = kResolution * std::max(size, 1e-3 * pass.size),
              .violation = {.missed = sums[kMissed]},
              .cost = sums[kPlanCost],
              .held = pass.held};
  double model_residual = sums[kResidual];
  double plan_residual = sums[kResidual];
  double worth = sums[kResidualWorth];
  for (size_t period = 0; period < periods; ++period) {
    const double missing = pass.amount[period] - ListOf(sums, kPlanUsed, periods)[period];
    const double residual = pass.amount[period] - ListOf(sums, kModelUsed, periods)[period];
    proof.violation.imbalance += std::abs(missing);
    plan_residual += std::abs(missing - pass.imbalance[period]);
    model_residual += std::abs(residual);
    worth += pass.price[period] * residual;
  }
  const double hours = pass.market.period_hours;
  const bool balanced = proof.violation.imbalance <= proof.resolution;
  const double allowed = pass.market.tolerance * std::max(1.0, std::abs(proof.cost));
  Review review{
      .residual = plan_residual / proof.resolution,
      .confined = sums[kConfined] > 0,
      .overflows = sums[kOverflow] > proof.resolution / 2,
      .wasteful = sums[kWasteful] > proof.resolution / 2,
      .waste = sums[kWasteful],
      .strict_bound = hours * (sums[kModelCost] + sums[kPenalty] - sums[kRegret] + worth)};
  review.spent = hours * (sums[kProducts] + sums[kLag]) <=
                 kAim * std::max(allowed, 1e-9 * std::abs(proof.cost));
  review.solved = hours * sums[kRegret] <= kAim * allowed && model_residual <= proof.resolution;
  // In a shortfall the prices are penalties, and would magnify mere rounding. There the bound is
  // for the amounts that the programs reach.
  proof.bound = balanced && proof.violation.missed == 0
                    ? review.strict_bound
                    : hours * (sums[kModelCost] - sums[kRegret]);
  review.gap = std::max(proof.cost - proof.bound, hours * sums[kRegret]) / allowed;
  proof.converged = review.gap <= 0.9 && review.residual <= 1 && !review.confined;
  review.result = {
      .kind = balanced ? ClearingResult::Kind::kBalanced : ClearingResult::Kind::kShortfall,
      .award = {kAward, {static_cast<double>(number)}},
      .price = MarginalPrices(pass, tally.maxima),
      .proof = std::move(proof)};
  return review;
}

}  // namespace evenkeel::math::interior
