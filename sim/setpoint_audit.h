// Checks the promises "within limits" and "under the cap" from the published setpoints alone.

#ifndef EVENKEEL_SIM_SETPOINT_AUDIT_H_
#define EVENKEEL_SIM_SETPOINT_AUDIT_H_

#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "formats/input.h"

namespace evenkeel {

// A device keeps to its last setpoint, also while its agent is down, until that expires.
class SetpointAudit {
 public:
  // `input` is a Reading::kCluster, and must outlive the audit.
  explicit SetpointAudit(const Input& input);

  // Takes the setpoints of all agents in order of their `uptime`. An error says what is broken.
  absl::Status Publish(const v1::Setpoint& setpoint);
  // An operator has switched the device off.
  void SwitchOff(const std::string& agent);
  // The total was lowered, which suspends the cap.
  void Lowered() { suspended_ = true; }
  // So does the loss of a device that supplies the pool. Call this when the cluster has certified a
  // plan again.
  void Rebalanced() { suspended_ = false; }

  // The state is WAITING before the agent's first setpoint.
  const v1::Setpoint& Last(const std::string& agent) const { return last_[index_.at(agent)]; }

 private:
  bool IsCap() const { return input_.problem.market.sense == Sense::kAtMost; }
  absl::Status CheckLimits(int agent, const v1::Setpoint& setpoint) const;
  absl::Status CheckCap(double now) const;

  const Input& input_;
  absl::flat_hash_map<std::string, int> index_;
  std::vector<v1::Setpoint> last_;
  bool suspended_ = false;
};

// Whether the device can follow x, which has one value a period.
bool CanFollow(const Device& device, const Market& market, std::span<const double> x);

}  // namespace evenkeel

#endif  // EVENKEEL_SIM_SETPOINT_AUDIT_H_
