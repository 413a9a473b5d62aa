#include "deploy/launch/compose_file.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"

namespace evenkeel::launch {
namespace {

constexpr char kShared[] = R"(x-service: &service
  image: "$0"
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # On a lossy link, TCP would otherwise double its wait with every lost packet.
  sysctls: {net.ipv4.tcp_thin_linear_timeouts: 1}
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}

x-health: &health
  interval: 5s
  timeout: 5s
  retries: 3
  start_period: 20s

services:)";

// The label is a digest of the input, so that `up` replaces just the containers whose input has
// changed.
constexpr char kService[] = R"(
  $0:
    <<: *service
    command: $1
    healthcheck:
      <<: *health
      test: $2
    labels: {evenkeel.input: "$3"}
    volumes:
      - $0:$4
)";

// This is the long form of a mount, since the short one would make an empty folder if the source
// were missing.
constexpr char kMount[] = "      - {type: bind, source: $0, target: $1, read_only: true}\n";

// Quotes and escapes a path, so that neither YAML nor Compose interprets any of it.
std::string Literal(const std::string& path) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(path, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}, {"$", "$$"}}),
      "\"");
}

std::string Published(int64_t outside, int inside) {
  return absl::StrCat("127.0.0.1:", outside == 0 ? "" : absl::StrCat(outside), ":", inside);
}

std::string Describe(const ContainerSpec& container, bool insecure) {
  std::vector<std::string> check = container.health_check;
  check.insert(check.begin(), {"CMD", "evenkeel"});
  std::string text = absl::Substitute(kService, container.name, FlowList(container.arguments),
                                      FlowList(check), container.digest, kContainerStateFolder);
  for (const ContainerSpec::File& file : container.files) {
    text += absl::Substitute(kMount, "./" + file.source, file.target);
  }
  for (const std::string& path : container.own_files) {
    text += absl::Substitute(kMount, Literal(path), Literal(path));
  }
  if (insecure) return text;
  return text + absl::Substitute(kMount, absl::StrCat("./", kKeyringFolder, "/", container.name),
                                 kContainerTlsFolder);
}

}  // namespace

std::string ComposeFile(std::span<const ContainerSpec> containers, const ComposeOptions& options) {
  std::vector<std::string> ports = {Published(options.port, net::kCoordinatorPort)};
  if (options.http_port) ports.push_back(Published(*options.http_port, kContainerHttpPort));
  std::string text = absl::Substitute(kShared, options.image);
  std::string volumes = "\nvolumes:\n";
  for (const ContainerSpec& container : containers) {
    text += Describe(container, options.insecure);
    if (container.name == kCoordinatorService)
      absl::StrAppend(&text, "    ports: ", FlowList(ports), "\n");
    absl::StrAppend(&volumes, "  ", container.name, ":\n");
  }
  return text + volumes;
}

}  // namespace evenkeel::launch
