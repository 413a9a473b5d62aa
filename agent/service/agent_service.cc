#include "agent/service/agent_service.h"

#include <utility>

#include "evenkeel/v1/services.grpc.pb.h"
#include "runtime/net/grpc_calls.h"

namespace evenkeel::agent {
namespace {

using Agents = v1::AgentService;

class AgentService
    : public net::DeviceService<
          Agents::WithCallbackMethod_Exchange<Agents::WithCallbackMethod_WatchSetpoints<
              Agents::WithCallbackMethod_RelaySetpoints<Agents::Service>>>> {
 public:
  AgentService(net::DeviceCalls calls, net::Inbound& inbound)
      : DeviceService(std::move(calls)), inbound_(inbound) {}

  using DeviceService::Exchange;
  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Exchange(
      grpc::CallbackServerContext* context) override {
    return inbound_.Accept(*context);
  }

  using DeviceService::RelaySetpoints;
  grpc::ServerWriteReactor<v1::Setpoint>* RelaySetpoints(
      grpc::CallbackServerContext* context, const v1::RelayRequest* /*request*/) override {
    return new net::WatchReactor<v1::Setpoint>(
        calls_.RelaySetpoints(net::CallerIdentity(*context)));
  }

 private:
  net::Inbound& inbound_;
};

}  // namespace

net::DeviceCalls::Hooks AgentHooks(std::vector<std::string> agents, SetpointBroker& broker) {
  const auto refuse = [](const auto&... /*request*/) {
    return absl::FailedPreconditionError(
        "only a cluster of `problem: allocation` has a horizon and takes updates");
  };
  return {.setpoints = &broker,
          .agents = [names = std::move(agents)] { return names; },
          .not_found_prefix = "the process hosts no agent",
          .update = refuse,
          .horizon = refuse};
}

std::shared_ptr<grpc::Service> MakeAgentService(net::DeviceCalls calls, net::Inbound& inbound) {
  return std::make_shared<AgentService>(std::move(calls), inbound);
}

std::shared_ptr<grpc::Service> MakeAgentService(std::vector<std::string> agents,
                                                net::Inbound& inbound, SetpointBroker& broker) {
  return MakeAgentService(net::DeviceCalls(AgentHooks(std::move(agents), broker)), inbound);
}

}  // namespace evenkeel::agent
