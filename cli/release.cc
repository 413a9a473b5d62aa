// `evenkeel release`: tells the coordinator that silent agents are gone, which frees their
// holdings.

#include <memory>
#include <string>
#include <vector>

#include "cli/address_flags.h"
#include "cli/console.h"
#include "cli/status_table.h"
#include "formats/message_text.h"

namespace evenkeel::cli {
namespace {

struct ReleaseFlags {
  std::vector<std::string> agents;
  OperatorFlags cluster;
  bool json = false;
};

std::string DescribeRelease(const std::vector<std::string>& agents,
                            const v1::ReleaseResponse& response) {
  std::string released = "released " + NameList(agents) + "\n";
  if (response.waiting_for().empty()) return released;
  return released + "nothing is freed until these silent neighbours return or are released too: " +
         NameList({response.waiting_for().begin(), response.waiting_for().end()}) + "\n";
}

absl::StatusOr<Exit> RunRelease(const ReleaseFlags& flags) {
  EK_ASSIGN_OR_RETURN(net::OperatorClient client, flags.cluster.Connect());
  const absl::StatusOr<v1::ReleaseResponse> response = client.Release(flags.agents);
  if (absl::IsNotFound(response.status())) {
    return absl::InvalidArgumentError(response.status().message());
  }
  EK_RETURN_IF_ERROR(response.status());
  EK_RETURN_IF_ERROR(Print(flags.json ? formats::ToJson(*response) + "\n"
                                      : DescribeRelease(flags.agents, *response)));
  return Exit::kSuccess;
}

}  // namespace

Command ReleaseCommand() {
  auto flags = std::make_shared<ReleaseFlags>();
  return {
      .name = "release",
      .summary = "Declare silent agents' devices off, and free their holdings",
      .examples = {"evenkeel release coal peaker --coordinator 127.0.0.1:7400"},
      .flags = {{"NAME", "The agents that are really gone", &flags->agents, true},
                flags->cluster.coordinator.WithHelp(kCoordinatorHelp),
                Under(FlagGroup::kOutput, {"--json", "Print the answer as JSON", &flags->json}),
                flags->cluster.security.TlsFlag()},
      .run = [flags] { return RunRelease(*flags); },
  };
}

}  // namespace evenkeel::cli
