// The gRPC settings and helpers that clients (runtime/net/channel.h) and servers
// (runtime/net/server.h) share.

#ifndef EVENKEEL_RUNTIME_NET_TRANSPORT_H_
#define EVENKEEL_RUNTIME_NET_TRANSPORT_H_

#include <string>
#include <utility>
#include <vector>

#include "runtime/net/identity.h"

namespace grpc {
class AuthContext;
}  // namespace grpc

namespace evenkeel::net {

// Neither end sends or accepts a larger message.
inline constexpr int kMaxMessageBytes = 16 << 20;

// Returns a time-out multiplied by Security::patience.
inline int ScaledTimeout(int milliseconds, double patience) {
  return static_cast<int>(milliseconds * patience);
}

// Returns the gRPC channel arguments that both ends set.
std::vector<std::pair<std::string, int>> TransportArguments(double patience = 1);

// Returns the identity of the party at the other end. A null `context` gives one that may do
// nothing.
Identity PeerIdentity(const grpc::AuthContext* context);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_TRANSPORT_H_
