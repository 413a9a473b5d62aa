// Checks the promises "within limits" and "under the cap" from the published setpoints alone.

#ifndef EVENKEEL_FAULTS_AUDITS_SETPOINT_AUDIT_H_
#define EVENKEEL_FAULTS_AUDITS_SETPOINT_AUDIT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "problems/input.h"
#include "solver/scenario/forecast.h"

namespace evenkeel::faults {

// Assumes that a device keeps to its last setpoint until that expires, even while its agent is
// down.
//
// The cap is not checked while it is "suspended": after a change that no agent controls, the sum of
// the setpoints may be above it until the cluster has traded the difference away.
class SetpointAudit {
 public:
  // `input` is a Reading::kCluster, and must outlive the audit.
  explicit SetpointAudit(const problems::Input& input);

  // Takes the setpoints of all agents in order of their `uptime`. An error says what is broken.
  absl::Status Publish(const v1::Setpoint& setpoint);
  // The same where updates or the passing of time have changed the device. `agent` is the version
  // that the setpoint was planned for, and `device` is its model.
  absl::Status Publish(const v1::Setpoint& setpoint, const v1::Agent& agent,
                       const math::Device& device);
  // Replaces the scenario's total. The data that `total` refers to must last until the next call.
  void FollowTotal(int64_t first_period, const scenario::Forecast& total, bool rolls);
  // An update of the total suspends the cap, until the status shows that it is traded through.
  void TotalUpdated() { total_updated_ = true; }
  void TotalTradedThrough() { total_updated_ = false; }
  // An operator has switched the device off.
  void SwitchOff(const std::string& agent);
  // The total was lowered, which suspends the cap.
  void Lowered() { suspended_ = true; }
  // Ends a suspension by Lowered, or by the loss of a device that supplied the pool. Call this when
  // the cluster has certified a plan again.
  void Rebalanced() { suspended_ = false; }

  // The agent's last setpoint. Before its first, that is an empty one in the state WAITING.
  const v1::Setpoint& Last(const std::string& agent) const { return last_[index_.at(agent)]; }

 private:
  bool IsCap() const { return input_.problem.market.sense == math::Sense::kAtMost; }
  absl::Status CheckLimits(const v1::Setpoint& setpoint, const v1::Agent& agent,
                           const math::Device& device) const;
  // The most of the pool that the agent may use in that period. None if it supplies the pool, but
  // has no setpoint for the period yet.
  std::optional<double> Use(size_t agent, int64_t period, double now) const;
  absl::Status CheckCap(double now) const;

  const problems::Input& input_;
  absl::flat_hash_map<std::string, int> index_;
  // Each agent's last setpoint, at its index in `index_`.
  std::vector<v1::Setpoint> last_;
  bool suspended_ = false;
  std::optional<scenario::Forecast> total_;
  // The latest period that any agent has begun.
  int64_t first_period_ = 0;
  bool rolls_ = false;
  bool total_updated_ = false;
};

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_SETPOINT_AUDIT_H_
