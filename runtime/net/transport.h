// What both ends of a connection have in common.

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

// A time-out under Security::patience.
inline int Stretched(int milliseconds, double patience) {
  return static_cast<int>(milliseconds * patience);
}

// The gRPC arguments that both ends set.
std::vector<std::pair<std::string, int>> TransportArguments(double patience = 1);

// The party at the other end. `context` may be null.
Identity PeerIdentity(const grpc::AuthContext* context);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_TRANSPORT_H_
