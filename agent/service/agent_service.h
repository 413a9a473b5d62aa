// The calls that an agent process answers.

#ifndef EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_
#define EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_

#include <memory>
#include <string>
#include <vector>

#include "agent/service/setpoint_board.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/inbound.h"
#include "runtime/net/server.h"

namespace evenkeel::agent {

// The calls of a process that only publishes: it refuses updates until they are filled in.
net::DeviceCalls::Site AgentSite(std::vector<std::string> agents, SetpointBoard& board);

// `inbound` and `board` must outlive the server that offers it.
std::shared_ptr<grpc::Service> MakeAgentService(net::DeviceCalls calls, net::Inbound& inbound);
std::shared_ptr<grpc::Service> MakeAgentService(std::vector<std::string> agents,
                                                net::Inbound& inbound, SetpointBoard& board);

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_
