#include "deploy/launch/compose.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "deploy/launch/compose_file.h"
#include "deploy/launch/files.h"
#include "deploy/launch/keyring.h"
#include "deploy/launch/kubernetes.h"
#include "deploy/launch/layout.h"
#include "formats/text/file.h"
#include "runtime/net/identity.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::launch {
namespace {

namespace fs = std::filesystem;

constexpr char kComposeFile[] = "compose.yaml";
constexpr size_t kChecksumDigits = 12;

// Returns the first line of a generated file. Its checksum tells an unedited generated file from
// all others.
std::string ChecksumLine(const std::string& body) {
  return absl::StrCat("# Written by `evenkeel compose`, which replaces it unless it was edited (",
                      net::Digest(body).substr(0, kChecksumDigits), ").\n");
}

absl::Status CheckReplaceable(const fs::path& path) {
  if (!Exists(path)) return absl::OkStatus();
  const absl::StatusOr<std::string> text = formats::ReadText(path);
  if (text.ok() && text->starts_with(ChecksumLine(text->substr(text->find('\n') + 1)))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(path.string(),
                   " was edited, or not written by `evenkeel compose`; move it "
                   "away, or choose another folder with --out"));
}

absl::Status Check(const ComposeOptions& options, const fs::path& folder) {
  const bool plain = std::ranges::all_of(options.image, [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("._-/:@", c);
  });
  if (options.image.empty() || !plain) {
    return absl::InvalidArgumentError(
        absl::StrCat("--image is ", Quoted(options.image), "; it must be an image's name"));
  }
  for (const auto& [flag, port] : {std::pair<const char*, int64_t>{"--port", options.port},
                                   {"--http-port", options.http_port.value_or(0)}}) {
    if (port >= 0 && port <= net::kMaxPort) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " is ", port, "; it must be from 0 to ", net::kMaxPort));
  }
  if (options.port != 0 && options.http_port == options.port) {
    return absl::InvalidArgumentError("--http-port must differ from --port");
  }
  return CheckFolder(folder);
}

absl::Status CheckOwnFiles(const ContainerSpec& container) {
  for (const std::string& path : container.own_files) {
    std::error_code ignored;
    const fs::file_status file = fs::status(path, ignored);
    if (fs::is_regular_file(file) &&
        (file.permissions() & fs::perms::others_read) != fs::perms::none) {
      continue;
    }
    return absl::InvalidArgumentError(absl::StrCat(
        path, fs::is_regular_file(file)
                  ? ": a container runs as a user of its own, so let all read this file, and keep "
                    "its folder private"
                  : ": an agent's data must be a file on this machine"));
  }
  return absl::OkStatus();
}

// A container runs as a user of its own, so what it mounts must be readable by all. The private
// folder above still keeps the machine's other users out, and a mount does not pass through it.
absl::Status ShareKeys(const fs::path& keyring, const std::vector<Party>& parties) {
  EK_RETURN_IF_ERROR(SetMode(keyring, kPrivateFolder));
  for (const Party& party : parties) {
    if (party.role == net::Role::kOperator) continue;
    const fs::path folder = keyring / party.name;
    if (fs::is_symlink(folder) || fs::is_symlink(folder / net::kKeyFile)) {
      return absl::InvalidArgumentError(
          absl::StrCat(folder.string(), " must hold its key itself, not through a link"));
    }
    EK_RETURN_IF_ERROR(SetMode(folder, kPublicFolder));
    for (const char* file : {net::kAuthorityFile, net::kCertificateFile, net::kKeyFile}) {
      EK_RETURN_IF_ERROR(SetMode(folder / file, kPublicFile));
    }
  }
  return absl::OkStatus();
}

// Returns the keyring's folder, or an empty path without TLS.
absl::StatusOr<fs::path> MakeKeys(const fs::path& root, const Layout& layout,
                                  const ComposeOptions& options) {
  if (options.insecure) return fs::path();
  fs::path keyring = root / kKeyringFolder;
  const std::vector<Party> parties = PartiesOf(layout.hosts);
  EK_RETURN_IF_ERROR(ExtendKeyring(keyring, parties).status());
  if (!options.kubernetes) EK_RETURN_IF_ERROR(ShareKeys(keyring, parties));
  return keyring;
}

absl::StatusOr<fs::path> WriteForCompose(const fs::path& root, const Layout& layout,
                                         const ComposeOptions& options) {
  const std::vector<ContainerSpec> containers = ContainersOf(layout, options);
  std::map<fs::path, std::string> files = {{root / kComposeFile, ComposeFile(containers, options)}};
  for (const ContainerSpec& container : containers) {
    for (const ContainerSpec::File& file : container.files) files[root / file.source] = file.text;
    EK_RETURN_IF_ERROR(CheckOwnFiles(container));
  }
  for (const auto& [path, body] : files) EK_RETURN_IF_ERROR(CheckReplaceable(path));
  EK_RETURN_IF_ERROR(CheckFolder(root / kDevicesFolder));
  EK_RETURN_IF_ERROR(MakeKeys(root, layout, options).status());
  // Devices' costs are private too, so they are protected in the same way as the keys.
  EK_RETURN_IF_ERROR(MakeFolder(root / kDevicesFolder, kPrivateFolder));
  EK_RETURN_IF_ERROR(SetMode(root / kDevicesFolder, kPrivateFolder));
  for (const auto& [path, body] : files) {
    EK_RETURN_IF_ERROR(PutFile(path, ChecksumLine(body) + body, kPublicFile));
  }
  return root / kComposeFile;
}

absl::StatusOr<fs::path> WriteForKubernetes(const fs::path& root, const Layout& layout,
                                            const ComposeOptions& options) {
  const std::vector<ContainerSpec> containers = ContainersOf(layout, options);
  EK_RETURN_IF_ERROR(CheckFitsSecrets(containers));
  fs::path folder = root / "kubernetes";
  const fs::path secrets_file = folder / "secrets.yaml";
  const fs::path workloads_file = folder / "workloads.yaml";
  EK_RETURN_IF_ERROR(CheckFolder(folder));
  EK_RETURN_IF_ERROR(CheckReplaceable(secrets_file));
  EK_RETURN_IF_ERROR(CheckReplaceable(workloads_file));
  EK_ASSIGN_OR_RETURN(const fs::path keyring, MakeKeys(root, layout, options));
  EK_ASSIGN_OR_RETURN(const std::string secrets, KubernetesSecrets(containers, keyring));
  const std::string workloads = KubernetesWorkloads(containers, options);
  EK_RETURN_IF_ERROR(MakeFolder(folder, kPublicFolder));
  EK_RETURN_IF_ERROR(PutFile(secrets_file, ChecksumLine(secrets) + secrets, kPrivateFile));
  EK_RETURN_IF_ERROR(PutFile(workloads_file, ChecksumLine(workloads) + workloads, kPublicFile));
  return folder;
}

}  // namespace

absl::StatusOr<Deployment> WriteDeployment(const problems::Input& input, const std::string& folder,
                                           const ComposeOptions& options) {
  const fs::path root = folder;
  EK_RETURN_IF_ERROR(Check(options, root));
  EK_ASSIGN_OR_RETURN(const Layout layout, MakeLayout(input, options.processes));
  EK_ASSIGN_OR_RETURN(
      const fs::path written,
      (options.kubernetes ? WriteForKubernetes : WriteForCompose)(root, layout, options));
  Deployment deployment{.compose_file = written};
  if (!options.insecure)
    deployment.operator_tls = root / kKeyringFolder / net::RoleName(net::Role::kOperator);
  for (const HostLayout& host : layout.hosts) {
    deployment.services.push_back(host.name);
    for (const std::string& agent : host.agents) deployment.service_of[agent] = host.name;
  }
  return deployment;
}

}  // namespace evenkeel::launch
