// A device as the ledger sees it: its limits in quanta, and what it does with a holding.

#ifndef EVENKEEL_AGENT_QUANTISED_DEVICE_H_
#define EVENKEEL_AGENT_QUANTISED_DEVICE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/device.h"
#include "solver/allocation/trade.h"

namespace evenkeel::agent {

// What the agent's fallback takes of the pool.
v1::Series FallbackNeed(const v1::Agent& agent);

class QuantisedDevice {
 public:
  // InvalidArgument if the device does not fit the terms, or a limit is out of the ledger's range.
  static absl::StatusOr<QuantisedDevice> Make(const v1::Agent& agent, const v1::Terms& terms);

  const math::Market& market() const { return market_; }
  double quantum() const { return quantum_; }
  bool capped() const { return market_.sense == math::Sense::kAtMost; }
  bool coupled() const { return device_.coupling != nullptr; }
  // The device that bids. Under at_most, where a setpoint can expire, it needs its fallback as it
  // needs its minimum.
  const math::Device& bidder() const { return bidder_; }

  // The holdings that fit. Under at_most there is no highest.
  int64_t low(size_t period) const { return low_[period]; }
  int64_t high(size_t period) const { return high_[period]; }
  // How far a holding lies outside them.
  int64_t Misfit(size_t period, int64_t holding) const;
  bool Fits(const runtime::Quanta& holding) const;
  // Whether the agent lacks a setpoint with this holding, in any period.
  bool Waits(const runtime::Quanta& holding) const { return capped() && !Fits(holding); }
  // For how many periods it has one. On a fixed horizon that is all or none.
  size_t Covered(const runtime::Quanta& holding) const;
  // The least that the agent may be left with when it gives from `holding`. A waiting agent can
  // spare what it has gathered, so that scarce supply starts some devices rather than none.
  runtime::Quanta Floor(const runtime::Quanta& holding) const;

  // Where a fallback is reserved, `used` includes it.
  math::Position Follow(const runtime::Quanta& holding) const;
  math::Quote MakeQuote(size_t period, int64_t holding) const;

  // The fallback's x, and what it takes of the pool. The last is empty unless it may be needed.
  const std::vector<double>& fallback() const { return fallback_; }
  const std::vector<double>& fallback_need() const { return fallback_need_; }

 private:
  void ReserveFallback();

  math::Market market_;
  double quantum_ = 1;
  bool rolls_ = false;
  math::Device device_;
  math::Device bidder_;
  runtime::Quanta low_;
  runtime::Quanta high_;
  std::vector<double> fallback_;
  std::vector<double> fallback_need_;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_QUANTISED_DEVICE_H_
