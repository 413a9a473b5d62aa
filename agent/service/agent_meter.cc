#include "agent/service/agent_meter.h"

#include "solver/scenario/enum_text.h"

namespace evenkeel::agent {

void AgentMeter::Published(const v1::Setpoint& setpoint) {
  LastSetpoint& last = agents_[setpoint.agent()];
  last.state = setpoint.state();
  last.x = setpoint.x().empty() ? std::nullopt : std::optional(setpoint.x(0));
  ++last.count;
}

void AgentMeter::AddTo(net::Metrics& metrics) const {
  metrics.Add("evenkeel_sent_messages_total", "Messages that left this process.", sent_);
  for (const auto& [name, last] : agents_) {
    if (last.x) {
      metrics.Add("evenkeel_agent_setpoint", "What the device is to supply now.", *last.x,
                  {{"agent", name}});
    }
    metrics.Add("evenkeel_agent_setpoints_total", "Setpoints published.", last.count,
                {{"agent", name}});
    for (int state = 0; state <= v1::SetpointState_MAX; ++state) {
      metrics.Add(
          "evenkeel_agent_state", "1 for the state of its setpoint, and 0 for the others.",
          last.state == state ? 1 : 0,
          {{"agent", name}, {"state", scenario::EnumText(*v1::SetpointState_descriptor(), state)}});
    }
  }
}

}  // namespace evenkeel::agent
