#include "agent/device/quantised_device.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "runtime/machine/rounding.h"
#include "runtime/machine/terms.h"
#include "solver/allocation/baselines.h"
#include "solver/allocation/clearing.h"
#include "solver/base/status_macros.h"
#include "solver/devices/kind.h"
#include "solver/devices/model.h"

namespace evenkeel::agent {

v1::Series FallbackNeed(const v1::Agent& agent) {
  v1::Series need = agent.fallback();
  const double weight = devices::KindOf(agent).Weight(agent);
  for (double& value : *need.mutable_values()) value *= weight;
  return need;
}

absl::StatusOr<QuantisedDevice> QuantisedDevice::Make(const v1::Agent& agent,
                                                      const v1::Terms& terms) {
  QuantisedDevice made;
  made.market_ = runtime::MarketOf(terms);
  made.quantum_ = terms.quantum();
  EK_ASSIGN_OR_RETURN(made.device_, devices::MakeDevice(agent, made.market_));
  if (const math::Method method = runtime::MethodOf(terms); math::IsBaseline(method)) {
    const absl::Status takes = math::CheckTakesBaseline(made.device_, made.market_, method);
    if (!takes.ok())
      return absl::InvalidArgumentError(absl::StrCat("its device ", takes.message()));
  }
  if (made.coupled())
    EK_RETURN_IF_ERROR(math::CheckTakesCoupling(made.market_, runtime::TradesToOptimum(terms)));
  made.bidder_ = made.device_;
  made.rolls_ = runtime::Rolls(terms);
  made.fallback_ = devices::Expand(agent.fallback(), terms.periods(), 0);
  // A setpoint can expire with the lease, with its last period, or when a measurement goes stale.
  if (runtime::HasLeases(terms) ||
      (agent.has_fallback() && (runtime::Rolls(terms) || agent.has_stale_after()))) {
    made.fallback_need_ = devices::Expand(FallbackNeed(agent), terms.periods(), 0);
    if (made.capped()) made.ReserveFallback();
  }
  made.low_ = made.high_ = runtime::Amounts(runtime::ShapeOf(terms));
  for (int period = 0; period < terms.periods(); ++period) {
    const math::Interval limits = math::PoolLimits(made.bidder_, period);
    const int64_t low = runtime::QuantaCovering(limits.low, terms.quantum());
    const int64_t high = runtime::QuantaWithin(limits.high, terms.quantum());
    if (low == runtime::kMostQuanta || high == -runtime::kMostQuanta) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "its device needs %g, and a ledger with a quantum of %g counts only up to %g",
          low == runtime::kMostQuanta ? limits.low : limits.high, terms.quantum(),
          static_cast<double>(runtime::kMostQuanta) * terms.quantum()));
    }
    made.low_.at(kDevicePool, period) = low;
    // Both limits are rounded inwards, so they cross where no whole quantum lies between them.
    made.high_.at(kDevicePool, period) = made.capped() ? runtime::kMostQuanta : std::max(low, high);
  }
  return made;
}

void QuantisedDevice::ReserveFallback() {
  const math::Position position = math::Follow(device_, market_, fallback_need_);
  for (int period = 0; period < market_.periods; ++period) {
    if (fallback_need_[period] <= math::PoolLimits(device_, period).low) continue;
    math::Curve& curve = bidder_.curves[period];
    if (position.used[period] < fallback_need_[period] - quantum_) {
      // The device wants less than it has to hold, so no further amount changes its cost.
      curve.cost = math::Quadratic{.constant = math::Value(curve.cost, position.x[period])};
      curve.min = curve.max = fallback_[period];
    } else {
      (curve.weight > 0 ? curve.min : curve.max) = fallback_[period];
    }
  }
}

int64_t QuantisedDevice::Misfit(size_t entry, int64_t holding) const {
  holding = runtime::Saturated(holding);
  return std::max({int64_t{0}, low_[entry] - holding, holding - high_[entry]});
}

bool QuantisedDevice::Fits(const runtime::Amounts& holding) const {
  for (size_t entry = 0; entry < holding.size(); ++entry) {
    if (Misfit(entry, holding[entry]) > 0) return false;
  }
  return true;
}

size_t QuantisedDevice::CoveredPeriods(const runtime::Amounts& holding) const {
  const int periods = shape().periods;
  if (!capped()) return periods;
  int covered = 0;
  while (covered < periods &&
         runtime::Saturated(holding.at(kDevicePool, covered)) >= low_.at(kDevicePool, covered)) {
    ++covered;
  }
  return rolls_ || covered == periods ? covered : 0;
}

runtime::Amounts QuantisedDevice::Floor(const runtime::Amounts& holding) const {
  runtime::Amounts floor = low_;
  const auto covered = static_cast<int>(CoveredPeriods(holding));
  for (int period = 0; period < shape().periods; ++period) {
    int64_t& least = floor.at(kDevicePool, period);
    least = std::min(
        {least, holding.at(kDevicePool, period), period < covered ? runtime::kMostQuanta : 0});
  }
  return floor;
}

math::Position QuantisedDevice::Follow(const runtime::Amounts& holding) const {
  math::Position position = math::Follow(device_, market_, runtime::ToUnits(holding, quantum_));
  if (capped()) {
    for (size_t period = 0; period < fallback_need_.size(); ++period) {
      position.used[period] = std::max(position.used[period], fallback_need_[period]);
    }
  }
  return position;
}

math::Quote QuantisedDevice::MakeQuote(int period, const runtime::Amounts& holding) const {
  // A trade sees one period at a time, and so cannot tell what a move would do to the others.
  if (coupled()) return {};
  const int64_t held = holding.at(kDevicePool, period);
  math::Quote quote = math::MakeQuote(bidder_.curves[period], market_.sense,
                                      static_cast<double>(held) * quantum_, 4 * quantum_);
  // The step is computed in floating point, and must not round the holding below its limit.
  const int64_t room = std::max<int64_t>(
      0, std::min(held, high_.at(kDevicePool, period)) - low_.at(kDevicePool, period));
  quote.room_down =
      std::min(quote.room_down, static_cast<double>(room) * quantum_ * (1 - 4 * math::kEpsilon));
  return quote;
}

}  // namespace evenkeel::agent
