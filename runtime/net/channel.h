// The client's end of a connection.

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

// A channel with a connection of its own, made on first use. Under TLS nothing is sent to a server
// whose certificate lacks `server`: calls fail as UNAVAILABLE.
//
// It notices a silent partition in about two seconds and retries about once a second. gRPC backs
// off far longer after a failed look-up of a name, so replace a channel that stays down.
std::shared_ptr<grpc::Channel> MakeChannel(const Address& address, const Security& security,
                                           const Claim& server);

// All that the server is. Call it only once the server has answered on this call.
Identity ServerIdentity(const grpc::ClientContext& context);

// A server's trailing metadata has this key where an error is its own answer, and not the
// transport's.
inline constexpr char kRefusedKey[] = "evenkeel-refused";

// The same code and message.
absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

// Asks any member by the standard health protocol. OK if it is serving.
absl::Status CheckHealth(const Address& address, const Security& security, absl::Duration timeout);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CHANNEL_H_
