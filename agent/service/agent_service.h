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

namespace evenkeel {

// The calls of a process that only publishes: it refuses updates until they are filled in.
DeviceCalls::Site AgentSite(std::vector<std::string> agents, SetpointBoard& board);

// `inbound` and `board` must outlive the server that offers it.
std::shared_ptr<grpc::Service> MakeAgentService(DeviceCalls calls, Inbound& inbound);
std::shared_ptr<grpc::Service> MakeAgentService(std::vector<std::string> agents, Inbound& inbound,
                                                SetpointBoard& board);

}  // namespace evenkeel

#endif  // EVENKEEL_AGENT_SERVICE_AGENT_SERVICE_H_
