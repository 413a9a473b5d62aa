#include "deploy/launch/containers.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "formats/message_text.h"
#include "runtime/net/identity.h"

namespace evenkeel::launch {
namespace {

constexpr int kAgentPort = 7401;

// Sets the container's command and health check. Its first file must be its input.
void CompleteContainer(net::Role role, const std::vector<std::string>& flags,
                       const ComposeOptions& options, ContainerSpec& container) {
  std::vector<std::string>& arguments = container.arguments;
  arguments = {net::RoleName(role), container.files[0].target,
               "--listen",          net::Address{"0.0.0.0", container.port}.ToString(),
               "--state",           kContainerStateFolder};
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  if (options.http_port) {
    arguments.insert(arguments.end(),
                     {"--http", net::Address{"0.0.0.0", kContainerHttpPort}.ToString()});
  }
  container.health_check = {"health", net::Address{"127.0.0.1", container.port}.ToString()};
  if (options.insecure) {
    arguments.emplace_back("--insecure");
    return;
  }
  for (auto* words : {&arguments, &container.health_check}) {
    words->insert(words->end(), {"--tls", kContainerTlsFolder});
  }
}

ContainerSpec AgentContainer(const HostLayout& host, const ComposeOptions& options) {
  ContainerSpec container = {
      .name = host.name,
      .port = kAgentPort,
      .files = {{DevicesFile(host), "/etc/evenkeel/devices.yaml", formats::ToYaml(host.devices)}}};
  std::string input = formats::ToJson(host.devices);
  for (const auto& [name, text] : host.data) {
    container.files.push_back(
        {absl::StrCat(kDevicesFolder, "/", name), "/etc/evenkeel/" + name, text});
    input += net::Digest(text);
  }
  container.digest = net::Digest(input);
  for (const v1::Agent& agent : host.devices.agents()) {
    if (!agent.data().empty() && !host.data.contains(agent.data()))
      container.own_files.insert(agent.data());
  }
  CompleteContainer(net::Role::kAgent,
                    {"--advertise", net::Address{host.name, kAgentPort}.ToString(), "--coordinator",
                     net::Address{kCoordinatorService, net::kCoordinatorPort}.ToString()},
                    options, container);
  return container;
}

}  // namespace

std::vector<ContainerSpec> ContainersOf(const Layout& layout, const ComposeOptions& options) {
  std::vector<ContainerSpec> containers = {
      {.name = kCoordinatorService,
       .port = net::kCoordinatorPort,
       .files = {{kRosterFile, "/etc/evenkeel/roster.yaml", formats::ToYaml(layout.roster)}},
       .digest = net::Digest(formats::ToJson(layout.roster))}};
  CompleteContainer(net::Role::kCoordinator, {}, options, containers.front());
  for (const HostLayout& host : layout.hosts) containers.push_back(AgentContainer(host, options));
  return containers;
}

std::string FlowList(const std::vector<std::string>& words) {
  return absl::StrCat("[\"", absl::StrJoin(words, "\", \""), "\"]");
}

}  // namespace evenkeel::launch
