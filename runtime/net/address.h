// Parses and checks network addresses, which are written HOST:PORT.

#ifndef EVENKEEL_RUNTIME_NET_ADDRESS_H_
#define EVENKEEL_RUNTIME_NET_ADDRESS_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace evenkeel::net {

inline constexpr int kCoordinatorPort = 7400;
inline constexpr int kMaxPort = 65535;

struct Address {
  // A host name or an IP address, without brackets.
  std::string host;
  // For a listener, 0 means any free port.
  int port = 0;

  // Returns HOST:PORT, with brackets around an IPv6 host.
  std::string ToString() const;
  bool operator==(const Address&) const = default;
};

// Returns InvalidArgument unless `text` is HOST:PORT. It resolves no name and so never blocks,
// which makes it safe for an address that a peer has sent.
absl::StatusOr<Address> ParseAddress(const std::string& text);

// Whether the host stands for every interface, like 0.0.0.0. A peer cannot connect to such an
// address.
bool IsWildcard(const Address& address);

// Whether every address that the host resolves to is a loopback address. Returns InvalidArgument if
// it does not resolve.
absl::StatusOr<bool> IsLoopback(const Address& address);

// Binds the address for an instant, and returns the reason if a server could not listen there.
absl::Status CheckFree(const Address& address);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_ADDRESS_H_
