// One party's credentials for mutual TLS, the folder that holds them, and a process's settings for
// its connections.

#ifndef EVENKEEL_RUNTIME_NET_TLS_H_
#define EVENKEEL_RUNTIME_NET_TLS_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

inline constexpr char kAuthorityFile[] = "ca.crt";
inline constexpr char kCertificateFile[] = "tls.crt";
inline constexpr char kKeyFile[] = "tls.key";

struct Tls {
  // The authority's certificate, the party's own certificate and its private key, all in PEM.
  std::string authority;
  std::string certificate;
  std::string key;
  // The identity that `certificate` states.
  Identity identity;
};

// Returns the text of a certificate or key file, without checking it.
absl::StatusOr<std::string> ReadPem(const std::string& path);

// Reads and verifies the three files in `folder`. Returns InvalidArgument if one is missing or
// damaged, or if they do not belong together. A handshake would fail for the same faults, but
// without saying why.
absl::StatusOr<Tls> ReadTls(const std::string& folder);

// How a process secures its connections. The default is plain text, and listening only on loopback.
struct Security {
  std::optional<Tls> tls;
  // Allows listening beyond loopback without TLS.
  bool insecure = false;
  // Multiplies every time-out of a connection, for slow or lossy links.
  double patience = 1;

  // Returns the identity that other parties will see.
  Identity OwnIdentity() const { return tls ? tls->identity : Identity::Unrestricted(); }
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_TLS_H_
