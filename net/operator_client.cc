#include "net/operator_client.h"

#include <chrono>
#include <future>
#include <utility>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/channel.h"
#include "net/channel.h"

namespace evenkeel {
namespace {

using Stub = v1::CoordinatorService::Stub;

constexpr std::chrono::milliseconds kStopInterval(100);

// The server's own refusals need no more words.
absl::Status Explain(const grpc::Status& status, const char* server, const Address& address,
                     const Security& security) {
  switch (status.error_code()) {
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::DEADLINE_EXCEEDED:
    case grpc::StatusCode::CANCELLED:
      return absl::UnavailableError(absl::StrCat(
          "no answer from ", server, " at ", address.ToString(),
          security.tls ? " (with TLS): " : " (without TLS): ", status.error_message()));
    case grpc::StatusCode::UNIMPLEMENTED:
      return absl::FailedPreconditionError(
          absl::StrCat("what listens at ", address.ToString(), " is not ", server));
    default:
      return FromGrpc(status);
  }
}

}  // namespace

OperatorClient::OperatorClient(Address coordinator, Security security, absl::Duration timeout)
    : coordinator_(std::move(coordinator)), security_(std::move(security)), timeout_(timeout) {}

template <typename Response, typename Method, typename Request>
absl::StatusOr<Response> OperatorClient::Call(Method method, const Request& request) {
  if (!channel_) channel_ = MakeChannel(coordinator_, security_, Claim::Coordinator());
  grpc::ClientContext context;
  context.set_deadline(
      gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                   gpr_time_from_millis(absl::ToInt64Milliseconds(timeout_), GPR_TIMESPAN)));
  Response response;
  const grpc::Status status =
      std::invoke(method, v1::CoordinatorService::NewStub(channel_), &context, request, &response);
  if (status.ok()) return response;
  channel_.reset();
  return Explain(status, "a coordinator", coordinator_, security_);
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

absl::Status WatchSetpoints(const Address& process, const Security& security,
                            const std::vector<std::string>& agents,
                            const std::function<absl::Status(const v1::Setpoint&)>& on_setpoint,
                            const std::function<bool()>& stop) {
  const auto stub =
      v1::AgentService::NewStub(MakeChannel(process, security, Claim::Of(Role::kAgent)));
  v1::WatchSetpointsRequest request;
  request.mutable_agents()->Add(agents.begin(), agents.end());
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

  const auto reader = stub->WatchSetpoints(&context, request);
  absl::Status taken;
  for (v1::Setpoint setpoint; taken.ok() && reader->Read(&setpoint);) taken = on_setpoint(setpoint);
  if (!taken.ok()) context.TryCancel();
  const grpc::Status status = reader->Finish();
  ended.set_value();
  if (stopped.get() || !taken.ok()) return taken;
  return Explain(status, "an agent process", process, security);
}

}  // namespace evenkeel
