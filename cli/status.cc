// `evenkeel status`: prints a running cluster's status once.

#include <memory>

#include "cli/address_flags.h"
#include "cli/interrupt.h"
#include "cli/result_printer.h"
#include "cli/status_table.h"
#include "runtime/net/system.h"

namespace evenkeel::cli {
namespace {

constexpr absl::Duration kPollInterval = absl::Milliseconds(50);

struct StatusFlags {
  OperatorFlags cluster;
  bool json = false;
  double wait = 0;
};

absl::StatusOr<Exit> RunStatus(const StatusFlags& flags) {
  if (flags.wait < 0) return absl::InvalidArgumentError("--wait cannot be negative");
  EK_ASSIGN_OR_RETURN(net::OperatorClient client, flags.cluster.Connect());
  CatchInterrupts();
  const runtime::Time start = net::Uptime();
  absl::StatusOr<v1::ClusterStatus> status;
  const auto pending = [&] {
    return status.ok()
               ? status->result().status() == v1::STATUS_WORKING && status->refusal().empty()
               : absl::IsUnavailable(status.status());
  };
  do {
    status = client.GetStatus();
  } while (pending() && runtime::ToSeconds(net::Uptime() - start) < flags.wait &&
           !WaitForInterrupt(kPollInterval));
  EK_RETURN_IF_ERROR(status.status());
  EK_RETURN_IF_ERROR(PrintStatus(*status, flags.json));
  return ExitOf(status->result().status());
}

}  // namespace

Command StatusCommand() {
  auto flags = std::make_shared<StatusFlags>();
  return {
      .name = "status",
      .summary = "Show a running cluster's plan, and what needs attention",
      .examples = {"evenkeel status --coordinator 127.0.0.1:7400",
                   "evenkeel status --wait 30 --json --tls deploy/tls/operator"},
      .flags = {flags->cluster.coordinator.WithHelp(kCoordinatorHelp),
                {"--wait", "Wait this many seconds for the coordinator to answer with a result",
                 &flags->wait},
                Under(FlagGroup::kOutput,
                      {"--json", "Print the whole status as JSON", &flags->json}),
                flags->cluster.security.TlsFlag()},
      .run = [flags] { return RunStatus(*flags); },
  };
}

}  // namespace evenkeel::cli
