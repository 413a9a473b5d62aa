#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "cli/address_flags.h"
#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/result_printer.h"
#include "cli/status_table.h"
#include "formats/message_text.h"

namespace evenkeel {
namespace {

constexpr absl::Duration kWatchInterval = absl::Milliseconds(200);

struct WatchFlags {
  AddressFlag process = {"ADDRESS", {}};
  std::vector<std::string> names;
  OperatorFlags cluster;
  bool json = false;
};

std::string Line(const v1::Setpoint& setpoint) {
  std::vector<std::string> cells = {setpoint.agent(),
                                    EnumText(*v1::SetpointState_descriptor(), setpoint.state()),
                                    Amounts(Values(setpoint.x()))};
  if (setpoint.has_valid_for()) {
    cells.push_back(absl::StrFormat("for %.1f s, then %s", setpoint.valid_for(),
                                    Amounts(Values(setpoint.fallback()))));
  }
  return Columns({cells});
}

absl::Status WatchProcess(const WatchFlags& flags) {
  EK_ASSIGN_OR_RETURN(const Address address, flags.process.ReadWithPort());
  EK_ASSIGN_OR_RETURN(const Security security, flags.cluster.security.Load());
  const auto print = [&](const v1::Setpoint& setpoint) {
    return Print(flags.json ? ToJson(setpoint) + "\n" : Line(setpoint));
  };
  const absl::Status end = WatchSetpoints(address, security, flags.names, print, Interrupted);
  return absl::IsNotFound(end) ? absl::InvalidArgumentError(end.message()) : end;
}

// Leaves out what moves in a settled cluster too, such as counts and times.
std::string News(const v1::Result& result) {
  v1::Result news;
  news.set_status(result.status());
  *news.mutable_price() = result.price();
  *news.mutable_agents() = result.agents();
  return news.SerializeAsString();
}

absl::Status WatchCluster(const WatchFlags& flags) {
  EK_ASSIGN_OR_RETURN(OperatorClient client, flags.cluster.Connect());
  std::string shown;
  bool reachable = true;
  do {
    const absl::StatusOr<v1::ClusterStatus> status = client.GetStatus();
    const bool was_reachable = std::exchange(reachable, !absl::IsUnavailable(status.status()));
    if (!reachable) {
      if (was_reachable) Warn(std::string(status.status().message()) + "; still trying");
      continue;
    }
    EK_RETURN_IF_ERROR(status.status());
    std::string news = News(status->result());
    if (news == shown && was_reachable) continue;
    if (!flags.json && !shown.empty()) EK_RETURN_IF_ERROR(Print("\n---\n\n"));
    EK_RETURN_IF_ERROR(PrintStatus(*status, flags.json));
    shown = std::move(news);
  } while (!WaitForInterrupt(kWatchInterval));
  return absl::OkStatus();
}

absl::StatusOr<Exit> RunWatch(const WatchFlags& flags) {
  if (flags.process.given() && flags.cluster.coordinator.given()) {
    return absl::InvalidArgumentError("give an agent process's ADDRESS or --coordinator, not both");
  }
  if (!flags.process.given() && !flags.names.empty()) {
    return absl::InvalidArgumentError("--name needs the ADDRESS of the agent's process");
  }
  CatchInterrupts();
  EK_RETURN_IF_ERROR(flags.process.given() ? WatchProcess(flags) : WatchCluster(flags));
  return Exit::kSuccess;
}

}  // namespace

Command WatchCommand() {
  auto flags = std::make_shared<WatchFlags>();
  return {
      .name = "watch",
      .summary = "Follow a cluster's plan, or the setpoints of one agent process",
      .examples = {"evenkeel watch --coordinator 127.0.0.1:7400",
                   "evenkeel watch 127.0.0.1:7401 --name wind --json"},
      .flags = {flags->process.WithHelp("HOST:PORT of an agent process"),
                {"--name", "Only this agent of the process; may be repeated", &flags->names},
                flags->cluster.coordinator.WithHelp(kCoordinatorHelp),
                {"--json", "Print one line of JSON for each change", &flags->json},
                flags->cluster.security.TlsFlag()},
      .run = [flags] { return RunWatch(*flags); },
  };
}

}  // namespace evenkeel
