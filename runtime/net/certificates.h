// Makes and verifies a cluster's X.509 certificates, in memory. Keys are ECDSA on P-256.
//
// Each cluster has its own certificate authority, which signs one certificate for each party: the
// coordinator, the operator and each agent process. runtime/net/identity.h describes what a
// certificate says, and deploy/launch/keyring.h keeps certificates on disk.

#ifndef EVENKEEL_RUNTIME_NET_CERTIFICATES_H_
#define EVENKEEL_RUNTIME_NET_CERTIFICATES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/net/identity.h"
#include "runtime/net/tls.h"

// These are OpenSSL's SSL and SSL_CTX, declared here so that users need not include OpenSSL.
struct ssl_st;
struct ssl_ctx_st;

namespace evenkeel::net {

// Each agent adds a name to its process's certificate, and TLS libraries limit a certificate's
// size.
inline constexpr int kMaxAgentsPerCertificate = 1000;
inline constexpr int kDefaultValidDays = 3650;

// A certificate authority's self-signed certificate and its private key, both in PEM.
struct Authority {
  std::string certificate;
  std::string key;
};

absl::StatusOr<Authority> MakeAuthority(int valid_days = kDefaultValidDays);

// Makes a new key, and a certificate for it that `authority` has signed. `agents` names the agents
// of a process with Role::kAgent, and must be empty for the other roles.
absl::StatusOr<Tls> Issue(const Authority& authority, Role role,
                          const std::vector<std::string>& agents = {},
                          int valid_days = kDefaultValidDays);

// Returns the identity that the certificate states. Returns InvalidArgument unless the certificate
// is valid today, was signed by the authority, and belongs to the key.
absl::StatusOr<Identity> Verify(const Tls& tls);

// Configures an OpenSSL server to present this party's certificate, and to require from each client
// one that the same authority has signed. Returns false if that fails.
bool AdmitMembers(const Tls& tls, ssl_ctx_st& context);

// Returns the identity of the client on a connection to such a server.
Identity VerifiedPeer(const ssl_st& connection);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CERTIFICATES_H_
