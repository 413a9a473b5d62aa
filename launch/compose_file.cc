#include "launch/compose_file.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "formats/message_text.h"
#include "net/identity.h"

namespace evenkeel {
namespace {

constexpr int kAgentPort = 7401;
constexpr int kHttpPort = 7480;
constexpr char kTlsMount[] = "/etc/evenkeel/tls";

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

// The label makes `up` replace just the containers whose input has changed.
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

// The long form, since the short one would make an empty folder of a missing source.
constexpr char kMount[] = "      - {type: bind, source: $0, target: $1, read_only: true}\n";

struct Service {
  std::string name;
  Role role;
  int port;
  // Relative to the deployment, and in the container.
  std::string input_source;
  std::string input_target;
  const v1::Scenario* input;
  std::vector<std::string> flags;
  const HostLayout* host = nullptr;
};

std::string List(const std::vector<std::string>& words) {
  return absl::StrCat("[\"", absl::StrJoin(words, "\", \""), "\"]");
}

// In double quotes, where neither YAML nor Compose reads anything into it.
std::string Literal(const std::string& path) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(path, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}, {"$", "$$"}}),
      "\"");
}

std::string Published(int64_t outside, int inside) {
  return absl::StrCat("127.0.0.1:", outside == 0 ? "" : absl::StrCat(outside), ":", inside);
}

std::string Describe(const Service& service, bool insecure) {
  std::vector<std::string> command = {RoleName(service.role),
                                      service.input_target,
                                      "--listen",
                                      Address{"0.0.0.0", service.port}.ToString(),
                                      "--state",
                                      kContainerStateFolder};
  command.insert(command.end(), service.flags.begin(), service.flags.end());
  std::vector<std::string> check = {"CMD", "evenkeel", "health",
                                    Address{"127.0.0.1", service.port}.ToString()};
  std::string mounts = absl::Substitute(kMount, "./" + service.input_source, service.input_target);
  std::string input = ToJson(*service.input);
  if (service.host != nullptr) {
    for (const auto& [name, text] : service.host->data) {
      mounts += absl::Substitute(kMount, absl::StrCat("./", kDevicesFolder, "/", name),
                                 "/etc/evenkeel/" + name);
      input += Digest(text);
    }
    for (const std::string& path : OwnFiles(*service.host)) {
      mounts += absl::Substitute(kMount, Literal(path), Literal(path));
    }
  }
  if (insecure) {
    command.emplace_back("--insecure");
  } else {
    command.insert(command.end(), {"--tls", kTlsMount});
    check.insert(check.end(), {"--tls", kTlsMount});
    mounts += absl::Substitute(kMount, absl::StrCat("./", kKeyringFolder, "/", service.name), kTlsMount);
  }
  return absl::Substitute(kService, service.name, List(command), List(check),
                          Digest(input), kContainerStateFolder) +
         mounts;
}

}  // namespace

std::set<std::string> OwnFiles(const HostLayout& host) {
  std::set<std::string> paths;
  for (const v1::Agent& agent : host.devices.agents()) {
    if (!agent.data().empty() && !host.data.contains(agent.data())) paths.insert(agent.data());
  }
  return paths;
}

std::string ComposeFile(const Layout& layout, const ComposeOptions& options) {
  std::string text = absl::Substitute(kShared, options.image);
  Service coordinator = {kCoordinatorService, Role::kCoordinator,          kCoordinatorPort,
                         kRosterFile,         "/etc/evenkeel/roster.yaml", &layout.roster};
  std::vector<std::string> ports = {Published(options.port, kCoordinatorPort)};
  if (options.http_port) {
    coordinator.flags = {"--http", Address{"0.0.0.0", kHttpPort}.ToString()};
    ports.push_back(Published(*options.http_port, kHttpPort));
  }
  absl::StrAppend(&text, Describe(coordinator, options.insecure), "    ports: ", List(ports), "\n");

  std::string volumes = absl::StrCat("\nvolumes:\n  ", kCoordinatorService, ":\n");
  for (const HostLayout& host : layout.hosts) {
    text += Describe({host.name,
                      Role::kAgent,
                      kAgentPort,
                      DevicesFile(host),
                      "/etc/evenkeel/devices.yaml",
                      &host.devices,
                      {"--advertise", Address{host.name, kAgentPort}.ToString(), "--coordinator",
                       Address{kCoordinatorService, kCoordinatorPort}.ToString()},
                      &host},
                     options.insecure);
    absl::StrAppend(&volumes, "  ", host.name, ":\n");
  }
  return text + volumes;
}

}  // namespace evenkeel
