// One party's means of mutual TLS, and the folder that holds them.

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
  // All three in PEM.
  std::string authority;
  std::string certificate;
  std::string key;
  // What `certificate` says.
  Identity identity;
};

// The text of a certificate or a key, unchecked.
absl::StatusOr<std::string> ReadPem(const std::string& path);

// InvalidArgument if a file is missing or damaged, or if they do not belong together. A handshake
// would fail on the same faults, but without saying why.
absl::StatusOr<Tls> ReadTls(const std::string& folder);

// How a process guards its connections. The default is plain text, listening on loopback alone.
struct Security {
  std::optional<Tls> tls;
  // Allows listening beyond loopback without TLS.
  bool insecure = false;
  // Multiplies every time-out of a connection, for slow or lossy links.
  double patience = 1;

  // What others will take this process for.
  Identity OwnIdentity() const { return tls ? tls->identity : Identity::Unrestricted(); }
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_TLS_H_
