// Turns an agent's holding into its device's setpoint, and publishes each change. A setpoint gives
// the device's x for each period that the holding covers, how long that is valid, and the fallback
// to keep to afterwards.

#ifndef EVENKEEL_AGENT_DEVICE_SETPOINT_PUBLISHER_H_
#define EVENKEEL_AGENT_DEVICE_SETPOINT_PUBLISHER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "agent/device/quantised_device.h"
#include "agent/ledger/ledger.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/cluster_clock.h"
#include "runtime/machine/machine.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

// For how many periods from the horizon's start `holding` gives the device a setpoint. None reaches
// into a period in which the total falls, since the grant does not hold there.
size_t PeriodsWithSetpoint(const QuantisedDevice& device, const runtime::Amounts& holding,
                           const Ledger& ledger);

class SetpointPublisher {
 public:
  // All that a setpoint is made of, apart from the device and the clock. Comparing two of these is
  // far cheaper than working out a plan.
  struct Basis {
    runtime::Amounts holding;
    // The result of PeriodsWithSetpoint.
    size_t covered = 0;
    int64_t first_period = 0;
    uint64_t revision = 0;
    absl::InlinedVector<double, 2> price;
    // Why the device is to keep to its fallback. Empty if it is not.
    std::string reason;
    // When its lease runs out or its measurement goes stale.
    runtime::Time expiry = runtime::kNever;

    bool operator==(const Basis&) const = default;
  };

  explicit SetpointPublisher(std::string name) : name_(std::move(name)) {}

  // Appends a setpoint, unless it would be the same as the last.
  void Publish(const QuantisedDevice& device, Basis basis, const scenario::Timetable& timetable,
               const runtime::ClusterClock& clock, std::vector<runtime::Publication>& setpoints);
  // Tells the device that it has no setpoint, unless that is what it was told last.
  void Withdraw(std::vector<runtime::Publication>& setpoints);
  // Forces the next Publish, since the same basis may give another device another setpoint.
  void DeviceChanged() { device_changed_ = true; }

  // The state of the last setpoint.
  v1::SetpointState state() const { return state_; }
  // The x that the device has been told to keep to, from the start of the ledger's horizon on.
  std::vector<double> FollowedPlan(const QuantisedDevice& device, const Ledger& ledger) const;

 private:
  // Appends a setpoint that has only its name and its state.
  runtime::Publication& Append(v1::SetpointState state,
                               std::vector<runtime::Publication>& setpoints);

  std::string name_;
  bool device_changed_ = false;
  // These describe the last setpoint.
  std::optional<Basis> last_;
  v1::SetpointState state_ = v1::SETPOINT_STATE_WAITING;
  std::vector<double> x_;
  runtime::Time next_period_ = runtime::kNever;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_DEVICE_SETPOINT_PUBLISHER_H_
