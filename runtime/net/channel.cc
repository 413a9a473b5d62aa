#include "runtime/net/channel.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "google/protobuf/empty.pb.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/security/credentials.h"
#include "runtime/net/transport.h"

namespace evenkeel::net {
namespace {

grpc::ChannelArguments ClientArguments(double patience) {
  grpc::ChannelArguments arguments;
  for (const auto& [name, value] : TransportArguments(patience)) arguments.SetInt(name, value);
  // Otherwise http_proxy and similar variables would redirect even connections to loopback.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Despite its name, this is the time that a connection and its handshake may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, ScaledTimeout(2000, patience));
  // A restarted container has a new address, so names must be resolved again soon.
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 250);
  arguments.SetInt(GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, 2000);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  // With the global pool, a new channel would inherit the back-off of the one that it replaces.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // The protocol repeats what was lost, so gRPC need not keep copies for retries.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  return arguments;
}

}  // namespace

std::shared_ptr<grpc::Channel> MakeChannel(const Address& address, const Security& security,
                                           const Claim& server) {
  // Without an explicit scheme, gRPC would take a host called "unix" for one.
  const std::string target = "dns:///" + address.ToString();
  grpc::ChannelArguments arguments = ClientArguments(security.patience);
  if (!security.tls) {
    return grpc::CreateCustomChannel(target, grpc::InsecureChannelCredentials(), arguments);
  }
  arguments.SetSslTargetNameOverride(server.dns_name());
  return grpc::CreateCustomChannel(
      target,
      grpc::SslCredentials({.pem_root_certs = security.tls->authority,
                            .pem_private_key = security.tls->key,
                            .pem_cert_chain = security.tls->certificate}),
      arguments);
}

Identity ServerIdentity(const grpc::ClientContext& context) {
  return PeerIdentity(context.auth_context().get());
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

absl::Status CheckHealth(const Address& address, const Security& security, absl::Duration timeout) {
  // gRPC ships no health client. These two types have the same wire format as the health protocol's
  // request and response.
  using Request = google::protobuf::Empty;
  using Response = google::protobuf::Int32Value;
  constexpr int kServing = 1;

  grpc::TemplatedGenericStub<Request, Response> stub(
      MakeChannel(address, security, Claim::Member()));
  grpc::ClientContext context;
  context.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
  grpc::CompletionQueue queue;
  Response response;
  grpc::Status status;
  const auto call = stub.PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check", {}, &queue);
  call->StartCall();
  call->Finish(&response, &status, &response);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);

  if (!status.ok()) {
    return absl::UnavailableError(absl::StrCat("no answer from ", address.ToString(),
                                               security.tls ? " with" : " without",
                                               " TLS: ", status.error_message()));
  }
  if (response.value() != kServing) {
    return absl::UnavailableError(absl::StrCat(address.ToString(), " is not serving"));
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::net
