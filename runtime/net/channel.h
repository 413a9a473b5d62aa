// The client's side of gRPC: makes channels with the project's time-outs and TLS rules, and
// converts statuses. runtime/net/server.h is the other side.

#ifndef EVENKEEL_RUNTIME_NET_CHANNEL_H_
#define EVENKEEL_RUNTIME_NET_CHANNEL_H_

#include <memory>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "runtime/net/address.h"
#include "runtime/net/identity.h"
#include "runtime/net/tls.h"

namespace grpc {
class Channel;
class ClientContext;
class Status;
}  // namespace grpc

namespace evenkeel::net {

// Returns a channel with a connection of its own, which is made on first use. Under TLS the
// server's certificate must hold the claim `server`; otherwise nothing is sent, and calls fail as
// UNAVAILABLE.
//
// The channel notices a silent partition in about two seconds, and reconnects about once a second.
// gRPC backs off far longer after it has failed to resolve a name, so replace a channel that stays
// down.
std::shared_ptr<grpc::Channel> MakeChannel(const Address& address, const Security& security,
                                           const Claim& server);

// Returns everything that the server's certificate states. Call it only once the server has
// answered on this call.
Identity ServerIdentity(const grpc::ClientContext& context);

// A server puts this key into its trailing metadata when an error is its own answer. That lets a
// client tell a refusal from a failure of the transport that has the same code.
inline constexpr char kRefusedKey[] = "evenkeel-refused";

// These convert a status, keeping its code and its message.
absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

// Asks an agent process or the coordinator by gRPC's standard health protocol. Returns OK if it is
// serving.
absl::Status CheckHealth(const Address& address, const Security& security, absl::Duration timeout);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CHANNEL_H_
