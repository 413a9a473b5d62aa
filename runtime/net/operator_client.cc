#include "runtime/net/operator_client.h"

#include <chrono>
#include <future>
#include <utility>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/channel.h"
#include "runtime/net/channel.h"

namespace evenkeel::net {
namespace {

using Stub = v1::CoordinatorService::Stub;
using AgentStub = v1::AgentService::Stub;

constexpr std::chrono::milliseconds kStopInterval(100);
// This is longer than the coordinator waits for an agent, so that its answer arrives first.
constexpr absl::Duration kUpdateTimeout = absl::Seconds(30);

// Says which server failed to answer. Errors that are the server's own refusals pass unchanged.
absl::Status Explain(const grpc::Status& status, const Endpoint& server) {
  const char* kind = server.coordinator ? "a coordinator" : "an agent process";
  switch (status.error_code()) {
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::DEADLINE_EXCEEDED:
    case grpc::StatusCode::CANCELLED:
      return absl::UnavailableError(absl::StrCat(
          "no answer from ", kind, " at ", server.address.ToString(),
          server.security.tls ? " (with TLS): " : " (without TLS): ", status.error_message()));
    case grpc::StatusCode::UNIMPLEMENTED:
      return absl::FailedPreconditionError(absl::StrCat(
          "what listens at ", server.address.ToString(), " is not ", kind, " of this version"));
    default:
      return FromGrpc(status);
  }
}

std::shared_ptr<grpc::Channel> ChannelTo(const Endpoint& server,
                                         const Claim& agent = Claim::Of(Role::kAgent)) {
  return MakeChannel(server.address, server.security,
                     server.coordinator ? Claim::Coordinator() : agent);
}

template <typename Service, typename Request, typename Response>
absl::StatusOr<Response> Unary(const std::shared_ptr<grpc::Channel>& channel,
                               grpc::Status (Service::*method)(grpc::ClientContext*, const Request&,
                                                               Response*),
                               const Request& request, const Endpoint& server,
                               absl::Duration timeout) {
  grpc::ClientContext context;
  context.set_deadline(
      gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                   gpr_time_from_millis(absl::ToInt64Milliseconds(timeout), GPR_TIMESPAN)));
  Response response;
  const grpc::Status status = std::invoke(method, Service(channel), &context, request, &response);
  if (status.ok()) return response;
  return context.GetServerTrailingMetadata().count(kRefusedKey) > 0 ? FromGrpc(status)
                                                                    : Explain(status, server);
}

// Reads a server's stream to its end. Reading blocks, so a second thread polls `stop` and cancels
// the call.
template <typename Service, typename Request, typename Message>
absl::Status Follow(const Endpoint& server,
                    std::unique_ptr<grpc::ClientReader<Message>> (Service::*method)(
                        grpc::ClientContext*, const Request&),
                    const Request& request,
                    const std::function<absl::Status(const Message&)>& on_message,
                    const std::function<bool()>& stop) {
  Service stub(ChannelTo(server));
  grpc::ClientContext context;
  std::promise<void> ended;
  std::future<bool> stopped = std::async(std::launch::async, [&, end = ended.get_future()] {
    while (end.wait_for(kStopInterval) == std::future_status::timeout) {
      if (!stop()) continue;
      context.TryCancel();
      return true;
    }
    return false;
  });

  const auto reader = std::invoke(method, stub, &context, request);
  absl::Status taken;
  for (Message message; taken.ok() && reader->Read(&message);) taken = on_message(message);
  if (!taken.ok()) context.TryCancel();
  const grpc::Status status = reader->Finish();
  ended.set_value();
  if (stopped.get() || !taken.ok()) return taken;
  return Explain(status, server);
}

}  // namespace

OperatorClient::OperatorClient(Address coordinator, Security security, absl::Duration timeout)
    : coordinator_(std::move(coordinator)), security_(std::move(security)), timeout_(timeout) {}

template <typename Response, typename Method, typename Request>
absl::StatusOr<Response> OperatorClient::Call(Method method, const Request& request) {
  if (!channel_) channel_ = MakeChannel(coordinator_, security_, Claim::Coordinator());
  absl::StatusOr<Response> response =
      Unary(channel_, method, request, {.address = coordinator_, .security = security_}, timeout_);
  if (!response.ok()) channel_.reset();
  return response;
}

absl::StatusOr<v1::ClusterStatus> OperatorClient::GetStatus() {
  return Call<v1::ClusterStatus>(&Stub::GetStatus, v1::StatusRequest());
}

absl::StatusOr<v1::ReleaseResponse> OperatorClient::Release(
    const std::vector<std::string>& agents) {
  v1::ReleaseRequest request;
  request.mutable_agents()->Add(agents.begin(), agents.end());
  return Call<v1::ReleaseResponse>(&Stub::Release, request);
}

absl::Status OperatorClient::Pause(bool paused) {
  v1::PauseRequest request;
  request.set_paused(paused);
  return Call<v1::PauseResponse>(&Stub::Pause, request).status();
}

absl::StatusOr<v1::UpdateResponse> SendUpdate(const Endpoint& server,
                                              const v1::UpdateRequest& request) {
  const auto channel = ChannelTo(server, Claim::Agent(request.agent().name()));
  return server.coordinator ? Unary(channel, &Stub::Update, request, server, kUpdateTimeout)
                            : Unary(channel, &AgentStub::Update, request, server, kUpdateTimeout);
}

absl::StatusOr<v1::CurrentHorizon> AskHorizon(const Endpoint& server) {
  const auto channel = ChannelTo(server);
  const v1::HorizonRequest request;
  return server.coordinator
             ? Unary(channel, &Stub::GetHorizon, request, server, kUpdateTimeout)
             : Unary(channel, &AgentStub::GetHorizon, request, server, kUpdateTimeout);
}

absl::Status WatchSetpoints(const Address& process, const Security& security,
                            const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop) {
  return WatchSetpoints({.coordinator = false, .address = process, .security = security}, agents,
                        on_setpoint, stop);
}

absl::Status WatchSetpoints(const Endpoint& server, const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop) {
  v1::WatchSetpointsRequest request;
  request.mutable_agents()->Add(agents.begin(), agents.end());
  return server.coordinator
             ? Follow(server, &Stub::WatchSetpoints, request, on_setpoint, stop)
             : Follow(server, &AgentStub::WatchSetpoints, request, on_setpoint, stop);
}

absl::Status WatchStatus(const Endpoint& server,
                         const std::function<absl::Status(const v1::ClusterStatus&)>& on_status,
                         const std::function<bool()>& stop) {
  return Follow(server, &Stub::WatchStatus, v1::StatusRequest(), on_status, stop);
}

}  // namespace evenkeel::net
