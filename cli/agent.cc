// `evenkeel agent`: one process that hosts one or many agents.

#include <fcntl.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "agent/service/agent_node.h"
#include "cli/address_flags.h"
#include "cli/service.h"
#include "formats/message_text.h"
#include "problems/input.h"
#include "problems/read_input.h"
#include "problems/team/team_input.h"
#include "runtime/os/descriptor.h"
#include "solver/base/errors.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::cli {
namespace {

struct AgentFlags {
  std::string devices;
  std::vector<std::string> names;
  std::string state;
  std::string setpoints;
  AddressFlag coordinator = AddressFlag::ForCoordinator();
  AddressFlag listen = AddressFlag::AnyLoopbackPort("--listen");
  AddressFlag advertise = {"--advertise", {}};
  AddressFlag http = {"--http", {}};
  SecurityFlags security;
  LogFlags log;
};

absl::StatusOr<runtime::Descriptor> OpenSetpoints(const AgentFlags& flags) {
  constexpr mode_t kMode = 0666;
  std::error_code ignored;
  if (std::filesystem::equivalent(flags.setpoints, flags.devices, ignored)) {
    return absl::InvalidArgumentError("--setpoints: that is the file of devices");
  }
  runtime::Descriptor file(
      flags.setpoints == "-"
          ? dup(STDOUT_FILENO)
          : open(flags.setpoints.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, kMode));
  if (file.ok()) return file;
  return absl::InvalidArgumentError(
      runtime::SystemFailure("open --setpoints", flags.setpoints).message());
}

// Unbuffered, so that a line is out before the process can be killed for what follows it.
absl::Status Append(const runtime::Descriptor& file, const v1::Setpoint& setpoint) {
  const std::string line = formats::ToJson(setpoint) + "\n";
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t written = write(file.get(), rest.data(), rest.size());
    if (written < 0) return runtime::SystemFailure("write", "to --setpoints");
    rest.remove_prefix(written);
  }
  return absl::OkStatus();
}

absl::StatusOr<agent::AgentNodeOptions> WithParts(const AgentFlags& flags,
                                                  const problems::Input& input,
                                                  agent::AgentNodeOptions options) {
  if (!flags.setpoints.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("--setpoints: a ", options.kind->name, " publishes none"));
  }
  absl::StatusOr<std::vector<problems::Part>> parts =
      problems::HostedParts(*options.kind, input, flags.names);
  if (!parts.ok()) {
    return FieldOf(parts.status()).empty() ? parts.status() : Within(flags.devices, parts.status());
  }
  options.parts = *std::move(parts);
  return options;
}

absl::StatusOr<agent::AgentNodeOptions> ReadOptions(const AgentFlags& flags) {
  agent::AgentNodeOptions options = {.names = flags.names, .state = flags.state};
  EK_ASSIGN_OR_RETURN(options.coordinator, flags.coordinator.ReadWithPort());
  EK_ASSIGN_OR_RETURN(options.listen, flags.listen.Read());
  EK_ASSIGN_OR_RETURN(options.advertise, flags.advertise.ReadIfGiven());
  EK_ASSIGN_OR_RETURN(options.http, flags.http.ReadIfGiven());
  EK_ASSIGN_OR_RETURN(options.security, flags.security.Load());
  if (!flags.devices.empty()) {
    EK_ASSIGN_OR_RETURN(const problems::Input input,
                        problems::ReadInput(flags.devices, problems::Reading::kDevices));
    options.security.patience = PatienceOf(input.scenario);
    options.kind = problems::TeamKindOf(input.scenario);
    if (options.kind != nullptr) return WithParts(flags, input, std::move(options));
    options.agents.assign(input.scenario.agents().begin(), input.scenario.agents().end());
    EK_ASSIGN_OR_RETURN(const scenario::Horizon horizon, scenario::MakeHorizon(input.scenario));
    if (horizon.start) options.start = absl::ToUnixSeconds(*horizon.start);
  }
  return options;
}

absl::StatusOr<Exit> RunAgent(const AgentFlags& flags, const net::LogSink& log) {
  EK_ASSIGN_OR_RETURN(agent::AgentNodeOptions options, ReadOptions(flags));
  options.log = log;
  runtime::Descriptor setpoints;
  if (!flags.setpoints.empty()) {
    EK_ASSIGN_OR_RETURN(setpoints, OpenSetpoints(flags));
    options.on_setpoint = [&](const v1::Setpoint& setpoint) { return Append(setpoints, setpoint); };
  }
  CatchServiceSignals();
  EK_ASSIGN_OR_RETURN(const std::unique_ptr<agent::AgentNode> node,
                      agent::AgentNode::Start(std::move(options)));
  return Serve(*node, log);
}

}  // namespace

Command AgentCommand() {
  auto flags = std::make_shared<AgentFlags>();
  return {
      .name = "agent",
      .summary = "Host one or many agents",
      .examples = {"evenkeel agent examples/dispatch.yaml --name wind --state state/wind",
                   ("evenkeel agent wind.yaml --coordinator hub:7400 --listen 0.0.0.0:7401 "
                    "--advertise mast:7401 --state state --tls tls --setpoints -")},
      .flags = {{"DEVICES", "The agents and their devices (default: those in the store)",
                 &flags->devices},
                {"--name", "Host only this agent; may be repeated", &flags->names},
                {"--state", "The folder of this process's store", &flags->state, true},
                flags->coordinator.WithHelp(kCoordinatorHelp),
                flags->listen.WithHelp("HOST:PORT to listen on (default loopback, any free port)"),
                flags->advertise.WithHelp("HOST:PORT that neighbours use (default as --listen)"),
                flags->http.WithHelp(kHttpHelp),
                {"--setpoints", "Append each setpoint to this file as JSON; - is standard output",
                 &flags->setpoints},
                flags->security.TlsFlag(),
                flags->security.InsecureFlag(),
                flags->log.LevelFlag(),
                flags->log.FormatFlag()},
      .run = [flags] { return flags->log.Around(std::bind_front(RunAgent, std::cref(*flags))); },
  };
}

}  // namespace evenkeel::cli
