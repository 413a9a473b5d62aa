// Makes and checks a cluster's certificates, in memory. Keys are ECDSA on P-256.

#ifndef EVENKEEL_RUNTIME_NET_CERTIFICATES_H_
#define EVENKEEL_RUNTIME_NET_CERTIFICATES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/net/identity.h"
#include "runtime/net/tls.h"

// OpenSSL's SSL and SSL_CTX.
struct ssl_st;
struct ssl_ctx_st;

namespace evenkeel::net {

// TLS libraries bound the size of a certificate.
inline constexpr int kMaxAgentsPerCertificate = 1000;
inline constexpr int kDefaultValidDays = 3650;

// Both in PEM.
struct Authority {
  std::string certificate;
  std::string key;
};

absl::StatusOr<Authority> MakeAuthority(int valid_days = kDefaultValidDays);

// A new key and its certificate. `agents` is for Role::kAgent, and empty otherwise.
absl::StatusOr<Tls> Issue(const Authority& authority, Role role,
                          const std::vector<std::string>& agents = {},
                          int valid_days = kDefaultValidDays);

// What the certificate says. InvalidArgument unless it is valid today, signed by the authority, and
// made for the key.
absl::StatusOr<Identity> Verify(const Tls& tls);

// Has a server present this party's certificate, and demand one that the same authority signed.
bool AdmitMembers(const Tls& tls, ssl_ctx_st& context);

// Who is at the other end of such a server's connection.
Identity VerifiedPeer(const ssl_st& connection);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_CERTIFICATES_H_
