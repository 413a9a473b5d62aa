// Network addresses, written HOST:PORT.

#ifndef EVENKEEL_RUNTIME_NET_ADDRESS_H_
#define EVENKEEL_RUNTIME_NET_ADDRESS_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace evenkeel::net {

inline constexpr int kCoordinatorPort = 7400;
inline constexpr int kMaxPort = 65535;

struct Address {
  // A name or an IP address, without brackets.
  std::string host;
  // A listener takes 0 to mean any free port.
  int port = 0;

  // HOST:PORT, with brackets around an IPv6 host.
  std::string ToString() const;
  bool operator==(const Address&) const = default;
};

// InvalidArgument unless `text` is HOST:PORT. Looks nothing up, so it suits a peer's claim too.
absl::StatusOr<Address> ParseAddress(const std::string& text);

// Whether the host stands for every interface, and so is of no use to a peer.
bool IsWildcard(const Address& address);

// Whether all that the host resolves to is loopback. InvalidArgument if it does not resolve.
absl::StatusOr<bool> IsLoopback(const Address& address);

// Binds the address for an instant, to learn what would keep a server from listening there.
absl::Status CheckFree(const Address& address);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_ADDRESS_H_
