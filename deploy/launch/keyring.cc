#include "deploy/launch/keyring.h"

#include <cerrno>
#include <cstdlib>
#include <map>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "deploy/launch/files.h"
#include "runtime/net/tls.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::launch {
namespace {

namespace fs = std::filesystem;

// The text of each file in a folder, by the file's name.
using Folder = std::map<std::string, std::string>;

absl::StatusOr<std::optional<net::Authority>> ReadAuthority(const fs::path& folder) {
  if (!Exists(folder)) return std::nullopt;
  net::Authority authority;
  EK_ASSIGN_OR_RETURN(authority.certificate, net::ReadPem(folder / net::kAuthorityFile));
  EK_ASSIGN_OR_RETURN(authority.key, net::ReadPem(folder / kAuthorityKeyFile));
  return authority;
}

absl::Status CheckFits(const fs::path& folder, const Party& party,
                       const std::optional<net::Authority>& authority) {
  EK_ASSIGN_OR_RETURN(const net::Tls tls, net::ReadTls(folder));
  const auto refuse = [&](const std::string& fault) {
    return absl::InvalidArgumentError(
        absl::StrCat(folder.string(), " ", fault, "; move it away to have a new one made"));
  };
  if (authority && tls.authority != authority->certificate) {
    return refuse("belongs to another authority");
  }
  if (!tls.identity.MayActAs(party.role))
    return refuse("lacks the role " + net::RoleName(party.role));
  for (const std::string& agent : party.agents) {
    if (!tls.identity.MaySpeakFor(agent)) return refuse("does not name agent " + Quoted(agent));
  }
  // A certificate that still named an agent that has moved elsewhere could be used to pose as it.
  if (tls.identity.agent_count() != party.agents.size()) return refuse("names other agents too");
  return absl::OkStatus();
}

// Refuses a keyring that has certificates but no authority, since a second authority would split
// the cluster in two.
absl::Status CheckNew(const fs::path& keyring) {
  std::error_code error;
  for (fs::directory_iterator entry(keyring, error), end; entry != end; entry.increment(error)) {
    if (Exists(entry->path() / net::kCertificateFile)) {
      return absl::InvalidArgumentError(
          absl::StrCat(keyring.string(), " holds certificates but not the folder ",
                       kAuthorityFolder, ", which is needed to add more"));
    }
  }
  return absl::OkStatus();
}

absl::Status Fill(const fs::path& folder, const Folder& files) {
  for (const auto& [name, text] : files) {
    EK_RETURN_IF_ERROR(
        PutFile(folder / name, text, name.ends_with(".key") ? kPrivateFile : kPublicFile));
  }
  return absl::OkStatus();
}

// Writes the folder atomically, and never in place of one that has content.
absl::Status PutFolder(const fs::path& path, const Folder& files) {
  std::string draft = path.string() + ".XXXXXX";
  if (mkdtemp(draft.data()) == nullptr) return CannotWrite(path, errno);
  absl::Status status = Fill(draft, files);
  std::error_code error;
  if (status.ok()) fs::rename(draft, path, error);
  if (error) status = CannotWrite(path, error.value());
  if (!status.ok()) fs::remove_all(draft, error);
  return status;
}

}  // namespace

std::vector<Party> PartiesOf(const std::vector<HostLayout>& hosts) {
  std::vector<Party> parties = {{net::RoleName(net::Role::kCoordinator), net::Role::kCoordinator},
                                {net::RoleName(net::Role::kOperator), net::Role::kOperator}};
  for (const HostLayout& host : hosts)
    parties.push_back({host.name, net::Role::kAgent, host.agents});
  return parties;
}

absl::StatusOr<std::vector<std::string>> ExtendKeyring(const fs::path& keyring,
                                                       const std::vector<Party>& parties,
                                                       int valid_days) {
  EK_RETURN_IF_ERROR(CheckFolder(keyring));
  EK_ASSIGN_OR_RETURN(std::optional<net::Authority> authority,
                      ReadAuthority(keyring / kAuthorityFolder));
  std::vector<std::pair<std::string, Folder>> missing;
  for (const Party& party : parties) {
    if (Exists(keyring / party.name)) {
      EK_RETURN_IF_ERROR(CheckFits(keyring / party.name, party, authority));
      continue;
    }
    if (!authority) {
      EK_RETURN_IF_ERROR(CheckNew(keyring));
      EK_ASSIGN_OR_RETURN(authority, net::MakeAuthority(valid_days));
      missing.emplace_back(kAuthorityFolder, Folder{{net::kAuthorityFile, authority->certificate},
                                                    {kAuthorityKeyFile, authority->key}});
    }
    const absl::StatusOr<net::Tls> tls =
        net::Issue(*authority, party.role, party.agents, valid_days);
    if (!tls.ok()) {
      return absl::Status(tls.status().code(),
                          absl::StrCat("cannot make ", (keyring / party.name).string(), ": ",
                                       tls.status().message()));
    }
    missing.emplace_back(party.name, Folder{{net::kAuthorityFile, tls->authority},
                                            {net::kCertificateFile, tls->certificate},
                                            {net::kKeyFile, tls->key}});
  }

  if (!Exists(keyring)) {
    EK_RETURN_IF_ERROR(MakeFolder(keyring, kPrivateFolder));
    EK_RETURN_IF_ERROR(PutFile(keyring / ".gitignore", "*\n", kPublicFile));
  }
  std::vector<std::string> made;
  for (const auto& [name, files] : missing) {
    EK_RETURN_IF_ERROR(PutFolder(keyring / name, files));
    made.push_back(name);
  }
  return made;
}

}  // namespace evenkeel::launch
