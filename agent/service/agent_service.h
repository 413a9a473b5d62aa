// The gRPC service of an agent process. It takes the streams of neighbours, and the calls of
// drivers and operators, which are those of net::DeviceCalls.

#ifndef EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_
#define EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_

#include <memory>
#include <string>
#include <vector>

#include "agent/service/setpoint_broker.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/inbound.h"
#include "runtime/net/server.h"

namespace evenkeel::agent {

// What the calls reach in a process that only publishes the setpoints of `agents`. It refuses
// updates and requests for the horizon, unless the caller replaces `update` and `horizon`.
net::DeviceCalls::Hooks AgentHooks(std::vector<std::string> agents, SetpointBroker& broker);

// `inbound` and `broker` must outlive the server that offers the service. The second form uses
// AgentHooks as it is.
std::shared_ptr<grpc::Service> MakeAgentService(net::DeviceCalls calls, net::Inbound& inbound);
std::shared_ptr<grpc::Service> MakeAgentService(std::vector<std::string> agents,
                                                net::Inbound& inbound, SetpointBroker& broker);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_
