// Collects the metrics of an agent process: each agent's last setpoint, and the messages sent.

#ifndef EVENKEEL_AGENT_SERVICE_AGENT_METER_H_
#define EVENKEEL_AGENT_SERVICE_AGENT_METER_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "evenkeel/v1/control.pb.h"
#include "runtime/net/metrics.h"

namespace evenkeel::agent {

// Not thread-safe.
class AgentMeter {
 public:
  void Published(const v1::Setpoint& setpoint);
  void Sent(size_t envelopes) { sent_ += envelopes; }

  void AddTo(net::Metrics& metrics) const;

 private:
  struct LastSetpoint {
    v1::SetpointState state = v1::SETPOINT_STATE_WAITING;
    // For the current period. Empty while the agent has no setpoint.
    std::optional<double> x;
    int64_t count = 0;
  };

  std::map<std::string, LastSetpoint> agents_;
  uint64_t sent_ = 0;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_AGENT_METER_H_
