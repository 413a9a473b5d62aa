// `evenkeel coordinator`: the coordinator's process.

#include <memory>
#include <string>

#include "cli/address_flags.h"
#include "cli/scenario_flags.h"
#include "cli/service.h"
#include "coordinator/service/coordinator_node.h"

namespace evenkeel::cli {
namespace {

struct CoordinatorFlags {
  ScenarioFlags roster;
  std::string state;
  AddressFlag listen = AddressFlag::ForCoordinator("--listen");
  AddressFlag http = {"--http", {}};
  SecurityFlags security;
  LogFlags log;
};

absl::StatusOr<Exit> RunCoordinator(const CoordinatorFlags& flags, const net::LogSink& log) {
  coordinator::CoordinatorNodeOptions options = {.state = flags.state, .log = log};
  EK_ASSIGN_OR_RETURN(options.listen, flags.listen.Read());
  EK_ASSIGN_OR_RETURN(options.http, flags.http.ReadIfGiven());
  EK_ASSIGN_OR_RETURN(options.security, flags.security.Load());
  EK_ASSIGN_OR_RETURN(const problems::Input roster, flags.roster.Read(problems::Reading::kRoster));
  options.security.patience = PatienceOf(roster.scenario);
  CatchServiceSignals();
  EK_ASSIGN_OR_RETURN(const auto node, coordinator::CoordinatorNode::Start(roster, options));
  return Serve(*node, log);
}

}  // namespace

Command CoordinatorCommand() {
  auto flags = std::make_shared<CoordinatorFlags>();
  Command command = {
      .name = "coordinator",
      .summary = "Admit agents, keep the topology and certify the plan",
      .examples =
          {"evenkeel coordinator examples/dispatch.yaml --state state/coordinator",
           "evenkeel coordinator roster.yaml --listen 0.0.0.0:7400 --state state --tls tls"},
      .flags = {{"--state", "The folder of its store", &flags->state, true},
                flags->listen.WithHelp("HOST:PORT to listen on (default 127.0.0.1:7400)"),
                flags->http.WithHelp(kHttpHelp),
                flags->security.TlsFlag(),
                flags->security.InsecureFlag(),
                flags->log.LevelFlag(),
                flags->log.FormatFlag()},
      .run = [flags] {
        return flags->log.Around(std::bind_front(RunCoordinator, std::cref(*flags)));
      }};
  flags->roster.AddTo(command.flags, ScenarioFlags::For::kLiveCluster);
  for (Flag& flag : command.flags) {
    if (flag.name != "INPUT") continue;
    flag.name = "ROSTER";
    flag.help = "Any input; its agents need only their names";
  }
  return command;
}

}  // namespace evenkeel::cli
