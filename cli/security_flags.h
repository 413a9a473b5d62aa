// --tls and --insecure, for every command that listens or connects.

#ifndef EVENKEEL_CLI_SECURITY_FLAGS_H_
#define EVENKEEL_CLI_SECURITY_FLAGS_H_

#include <string>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "runtime/net/tls.h"

namespace evenkeel::cli {

// The object must outlive the flags that it hands out.
class SecurityFlags {
 public:
  Flag TlsFlag() {
    return Under(
        FlagGroup::kSecurity,
        {"--tls", "Use mutual TLS, with this party's folder from `evenkeel certs`", &folder_});
  }

  // Only for commands that listen.
  Flag InsecureFlag() {
    return Under(FlagGroup::kSecurity,
                 {"--insecure", "Allow listening beyond loopback without TLS", &insecure_});
  }

  absl::StatusOr<net::Security> Load() const {
    if (folder_.empty()) return net::Security{.insecure = insecure_};
    if (insecure_) return absl::InvalidArgumentError("give --tls or --insecure, not both");
    absl::StatusOr<net::Tls> tls = net::ReadTls(folder_);
    if (!tls.ok()) return tls.status();
    return net::Security{.tls = *std::move(tls)};
  }

 private:
  std::string folder_;
  bool insecure_ = false;
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_SECURITY_FLAGS_H_
