// A device as the ledger sees it: its limits in whole quanta, and what it does with a holding.
//
// A holding fits if the device can take exactly that much of the pool. Its misfit is how far it
// lies outside those limits. A pool is capped if its sense is `at_most`. There a device may hold
// more than it uses, but one whose holding is below its minimum gets no setpoint at all: it waits.

#ifndef EVENKEEL_AGENT_DEVICE_QUANTISED_DEVICE_H_
#define EVENKEEL_AGENT_DEVICE_QUANTISED_DEVICE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/device.h"
#include "solver/allocation/trade.h"

namespace evenkeel::agent {

// The pool that a device draws on. A cluster has only this one.
inline constexpr int kDevicePool = 0;

// What the agent's fallback takes of the pool.
v1::Series FallbackNeed(const v1::Agent& agent);

class QuantisedDevice {
 public:
  // Returns InvalidArgument if the device does not fit the terms, or if one of its limits is out of
  // the ledger's range.
  static absl::StatusOr<QuantisedDevice> Make(const v1::Agent& agent, const v1::Terms& terms);

  const math::Market& market() const { return market_; }
  // Every holding that is passed to this class must have this shape.
  runtime::Shape shape() const { return low_.shape(); }
  double quantum() const { return quantum_; }
  bool capped() const { return market_.sense == math::Sense::kAtMost; }
  // Whether what it does in one period limits or prices another, as a battery's charge does.
  bool coupled() const { return device_.coupling != nullptr; }
  // The device as it quotes in trades and bids in clearings. Under a cap, where a setpoint can
  // expire, it needs its fallback as it needs its minimum.
  const math::Device& bidder() const { return bidder_; }

  // The lowest and the highest holding that fit. Under a cap the highest is kMostQuanta.
  const runtime::Amounts& low() const { return low_; }
  const runtime::Amounts& high() const { return high_; }
  // How far one entry of a holding lies outside them.
  int64_t Misfit(size_t entry, int64_t holding) const;
  bool Fits(const runtime::Amounts& holding) const;
  // Whether this holding leaves the device without a setpoint in any period.
  bool Waits(const runtime::Amounts& holding) const { return capped() && !Fits(holding); }
  // For how many periods from the first it has a setpoint. On a fixed horizon that is all or none.
  size_t CoveredPeriods(const runtime::Amounts& holding) const;
  // The least that the agent may be left with when it gives from `holding`. A waiting agent can
  // spare what it has gathered, so that scarce supply starts some devices rather than none.
  runtime::Amounts Floor(const runtime::Amounts& holding) const;

  // The device's plan for a holding. Where a fallback is reserved, `used` includes it.
  math::Position Follow(const runtime::Amounts& holding) const;
  // What the device says of one period in a trade.
  math::Quote MakeQuote(int period, const runtime::Amounts& holding) const;

  // The fallback's x in each period.
  const std::vector<double>& fallback() const { return fallback_; }
  // What that takes of the pool. Empty unless a setpoint can expire.
  const std::vector<double>& fallback_need() const { return fallback_need_; }

 private:
  // Changes the bidder so that it asks for at least what the fallback needs.
  void ReserveFallback();

  math::Market market_;
  double quantum_ = 1;
  bool rolls_ = false;
  math::Device device_;
  math::Device bidder_;
  runtime::Amounts low_;
  runtime::Amounts high_;
  std::vector<double> fallback_;
  std::vector<double> fallback_need_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_DEVICE_QUANTISED_DEVICE_H_
