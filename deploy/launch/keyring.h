// A cluster's certificates on disk: a folder for the authority, and one for each party.

#ifndef EVENKEEL_DEPLOY_LAUNCH_KEYRING_H_
#define EVENKEEL_DEPLOY_LAUNCH_KEYRING_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "deploy/launch/layout.h"
#include "runtime/net/certificates.h"
#include "runtime/net/identity.h"

namespace evenkeel::launch {

inline constexpr char kAuthorityFolder[] = "authority";
inline constexpr char kAuthorityKeyFile[] = "ca.key";

struct Party {
  // The name of its folder, which is what --tls takes.
  std::string name;
  net::Role role;
  std::vector<std::string> agents;
};

// The coordinator, the operator, and then each host.
std::vector<Party> PartiesOf(const std::vector<HostLayout>& hosts);

// Makes the folders that are missing, and the authority if the keyring is new. Returns the names of
// those it made. It never changes what exists: a folder that does not fit its party is
// InvalidArgument, and then nothing is written.
absl::StatusOr<std::vector<std::string>> ExtendKeyring(const std::filesystem::path& keyring,
                                                       const std::vector<Party>& parties,
                                                       int valid_days = net::kDefaultValidDays);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_KEYRING_H_
