// Turns a holding into the device's setpoint, and publishes each change.

#ifndef EVENKEEL_AGENT_PUBLISHER_H_
#define EVENKEEL_AGENT_PUBLISHER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "agent/quantised_device.h"
#include "runtime/machine/cluster_clock.h"
#include "runtime/machine/machine.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::agent {

class Publisher {
 public:
  // All that a setpoint is made of, but for the device and the clock.
  struct Basis {
    runtime::Quanta holding;
    // For how many periods there is a setpoint.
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

  explicit Publisher(std::string name) : name_(std::move(name)) {}

  void Follow(const QuantisedDevice& device, Basis basis, const scenario::Timetable& timetable,
              const runtime::ClusterClock& clock, std::vector<runtime::Publication>& setpoints);
  void Withdraw(std::vector<runtime::Publication>& setpoints);
  // After a change of device, the same holding may mean another setpoint.
  void Forget() { outdated_ = true; }

  v1::SetpointState state() const { return state_; }
  // The last x that was published. Null unless that was for this horizon.
  const std::vector<double>* PlanFrom(int64_t first_period) const {
    return last_ && last_->first_period == first_period ? &x_ : nullptr;
  }

 private:
  runtime::Publication& Begin(v1::SetpointState state,
                              std::vector<runtime::Publication>& setpoints);

  std::string name_;
  std::optional<Basis> last_;
  bool outdated_ = false;
  v1::SetpointState state_ = v1::SETPOINT_STATE_WAITING;
  std::vector<double> x_;
  runtime::Time next_period_ = runtime::kNever;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_PUBLISHER_H_
