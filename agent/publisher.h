// Turns a holding into the device's setpoint, and publishes each change.

#ifndef EVENKEEL_AGENT_PUBLISHER_H_
#define EVENKEEL_AGENT_PUBLISHER_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "agent/quantised_device.h"
#include "wire/machine.h"

namespace evenkeel {

class Publisher {
 public:
  explicit Publisher(std::string name) : name_(std::move(name)) {}

  // `lease_end` is kNever without leases.
  void Follow(const QuantisedDevice& device, const Quanta& holding, Time lease_end, Time now,
              std::vector<Publication>& setpoints);
  void Withdraw(std::vector<Publication>& setpoints);
  // After a change of device, the same holding may mean another setpoint.
  void Forget() { last_.reset(); }

  v1::SetpointState state() const { return last_ ? last_->state : v1::SETPOINT_STATE_WAITING; }

 private:
  struct Basis {
    v1::SetpointState state = v1::SETPOINT_STATE_WAITING;
    Quanta holding;
    Time valid_until = kNever;
    bool operator==(const Basis&) const = default;
  };

  // None if nothing has changed.
  v1::Setpoint* Publish(Basis basis, std::vector<Publication>& setpoints);

  std::string name_;
  std::optional<Basis> last_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_AGENT_PUBLISHER_H_
