// Keeps the current setpoint of each agent of a process, and passes each change to its watchers.

#ifndef EVENKEEL_AGENT_SERVICE_SETPOINT_BROKER_H_
#define EVENKEEL_AGENT_SERVICE_SETPOINT_BROKER_H_

#include "runtime/machine/machine.h"
#include "runtime/net/broker.h"

namespace evenkeel::agent {

// The setpoint as a reader is to get it at `now`. A reader does not share the process's clock, so
// the publication's times become seconds from now.
v1::Setpoint SetpointForReader(const runtime::Publication& publication, runtime::Time now);

// The broker's topics are the agents' names.
class SetpointBroker : public net::Broker<v1::Setpoint> {
 public:
  void Publish(const runtime::Publication& publication);
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_SETPOINT_BROKER_H_
