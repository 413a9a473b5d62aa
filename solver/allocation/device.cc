#include "solver/allocation/device.h"

#include "solver/allocation/coupled_solve.h"
#include "solver/allocation/offer.h"
#include "solver/base/check.h"

namespace evenkeel::math {

Interval PoolLimits(const Device& device, int period) {
  return Offer(device.curves[period]).limits();
}

Position Follow(const Device& device, const Market& market, std::span<const double> holding) {
  EK_CHECK(holding.size() == device.curves.size());
  if (device.coupling != nullptr) return FollowCoupled(device, market, holding);
  Position position;
  for (size_t period = 0; period < holding.size(); ++period) {
    const Curve& curve = device.curves[period];
    const Offer offer(curve);
    const double x = offer.Follow(market.sense, holding[period]);
    position.x.push_back(x);
    position.used.push_back(curve.weight * x);
    position.cost += market.period_hours * offer.CostRate(x);
  }
  return position;
}

double DualTerm(const Device& device, const Market& market, std::span<const double> price) {
  EK_CHECK(price.size() == device.curves.size());
  double rate = 0;
  for (size_t period = 0; period < price.size(); ++period) {
    rate += Offer(device.curves[period]).DualRate(price[period]);
  }
  return market.period_hours * rate;
}

}  // namespace evenkeel::math
