#include "runtime/net/transport.h"

#include <cstdlib>

#include "absl/synchronization/mutex.h"
#include "grpc/grpc.h"
#include "grpc/grpc_security_constants.h"
#include "grpcpp/security/auth_context.h"

namespace evenkeel::net {
namespace {

// A silent peer is noticed after the time-out plus up to one interval. gRPC does not ping more
// often than once a second.
constexpr int kPingIntervalMs = 1000;
constexpr int kPingTimeoutMs = 1500;

// Runs before main, since the environment is safe to change only while there is one thread.
[[gnu::constructor]] void PrepareGrpc() {
  // Debian builds Abseil with this debugging aid on, which puts a global lock in every gRPC lock.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  // A value that the user has set wins, so GRPC_VERBOSITY=debug brings gRPC's log back.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  // Between calls, only this poller reads a client's socket. At its default interval the client
  // would miss its pings.
  setenv("GRPC_CLIENT_CHANNEL_BACKUP_POLL_INTERVAL_MS", "500", /*replace=*/0);
}

}  // namespace

std::vector<std::pair<std::string, int>> TransportArguments(double patience) {
  return {
      {GRPC_ARG_KEEPALIVE_TIME_MS, ScaledTimeout(kPingIntervalMs, patience)},
      {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, ScaledTimeout(kPingTimeoutMs, patience)},
      // Later versions of gRPC take a ping's time-out from this argument.
      {"grpc.http2.ping_timeout_ms", ScaledTimeout(kPingTimeoutMs, patience)},
      // A settled cluster sends nothing but pings, for which a server would by default close the
      // connection with too_many_pings.
      {GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1},
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
      {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, kPingIntervalMs / 10},
      {GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0},
      {GRPC_ARG_MAX_RECEIVE_MESSAGE_LENGTH, kMaxMessageBytes},
      {GRPC_ARG_MAX_SEND_MESSAGE_LENGTH, kMaxMessageBytes},
      {GRPC_ARG_ENABLE_CHANNELZ, 0},
  };
}

Identity PeerIdentity(const grpc::AuthContext* context) {
  if (context == nullptr) return {};
  for (const grpc::string_ref& type :
       context->FindPropertyValues(GRPC_TRANSPORT_SECURITY_TYPE_PROPERTY_NAME)) {
    if (type == "insecure") return Identity::Unrestricted();
  }
  std::vector<std::string> names;
  for (const grpc::string_ref& name : context->FindPropertyValues(GRPC_PEER_DNS_PROPERTY_NAME)) {
    names.emplace_back(name.data(), name.size());
  }
  return Identity(names);
}

}  // namespace evenkeel::net
