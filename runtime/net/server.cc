#include "runtime/net/server.h"

#include <chrono>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "grpcpp/server_context.h"
#include "runtime/net/transport.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {
namespace {

constexpr int kMaxHandlerThreads = 64;
constexpr int kMaxCallsPerConnection = 4096;
constexpr int kHandshakeTimeoutMs = 10000;
constexpr std::chrono::milliseconds kShutdownGrace(100);

absl::Status CheckExposure(const Address& listen, const Security& security) {
  if (security.tls || security.insecure) return absl::OkStatus();
  EK_ASSIGN_OR_RETURN(const bool loopback, IsLoopback(listen));
  if (loopback) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("listening on ", listen.ToString(),
                   " would let other machines in unchecked: give --tls DIR (see `evenkeel certs`), "
                   "or --insecure on a network that you trust"));
}

std::shared_ptr<grpc::ServerCredentials> Credentials(const Security& security) {
  if (!security.tls) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = security.tls->authority;
  options.pem_key_cert_pairs.push_back({security.tls->key, security.tls->certificate});
  return grpc::SslServerCredentials(options);
}

void Configure(grpc::ServerBuilder& builder, double patience) {
  for (const auto& [name, value] : TransportArguments(patience))
    builder.AddChannelArgument(name, value);
  // By default a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxCallsPerConnection);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS,
                             ScaledTimeout(kHandshakeTimeoutMs, patience));
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxHandlerThreads));
}

}  // namespace

absl::Status CheckMayListen(const Address& listen, const Security& security) {
  EK_RETURN_IF_ERROR(CheckExposure(listen, security));
  return CheckFree(listen);
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const Address& listen,
                                                      const Security& security,
                                                      const std::vector<grpc::Service*>& services) {
  EK_RETURN_IF_ERROR(CheckMayListen(listen, security));
  static std::once_flag once;
  std::call_once(once, [] {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  });

  grpc::ServerBuilder builder;
  Configure(builder, security.patience);
  Address bound{.host = listen.host};
  builder.AddListeningPort("dns:///" + listen.ToString(), Credentials(security), &bound.port);
  for (grpc::Service* service : services) builder.RegisterService(service);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (server == nullptr) {
    // gRPC gives no reason. Another server may have taken the port since the check above.
    EK_RETURN_IF_ERROR(CheckFree(listen));
    return absl::UnavailableError(absl::StrCat("cannot listen on ", listen.ToString(),
                                               "; set GRPC_VERBOSITY=error to see why"));
  }
  return std::unique_ptr<Server>(new Server(std::move(server), std::move(bound)));
}

Server::Server(std::unique_ptr<grpc::Server> server, Address address)
    : server_(std::move(server)), address_(std::move(address)) {}

Server::~Server() { Shutdown(); }

void Server::SetServing(bool serving) {
  server_->GetHealthCheckService()->SetServingStatus(serving);
}

void Server::Shutdown() {
  // Without a deadline it would wait for open streams for ever.
  server_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
}

Identity CallerIdentity(const grpc::ServerContextBase& context) {
  return PeerIdentity(context.auth_context().get());
}

}  // namespace evenkeel::net
