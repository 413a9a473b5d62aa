// Keeps a cluster's certificates on disk. A keyring is a folder with one subfolder for the
// certificate authority, and one for each party: the coordinator, the operator and each agent
// process.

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
  // The name of its subfolder, which is the folder to give to --tls.
  std::string name;
  net::Role role;
  std::vector<std::string> agents;
};

// Returns the coordinator, the operator, and then a party for each host.
std::vector<Party> PartiesOf(const std::vector<HostLayout>& hosts);

// Makes the subfolders that are missing, including the authority's if the keyring is new, and
// returns their names. It never changes what exists. If a subfolder does not fit its party, it
// writes nothing and returns InvalidArgument.
absl::StatusOr<std::vector<std::string>> ExtendKeyring(const std::filesystem::path& keyring,
                                                       const std::vector<Party>& parties,
                                                       int valid_days = net::kDefaultValidDays);

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_KEYRING_H_
