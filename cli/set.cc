// `evenkeel set`: sends an update to a running cluster, or straight to an agent.

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "cli/address_flags.h"
#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/result_printer.h"
#include "cli/status_table.h"
#include "formats/message_text.h"
#include "formats/update_fields.h"
#include "formats/update_files.h"
#include "runtime/machine/updates.h"
#include "runtime/net/system.h"

namespace evenkeel::cli {
namespace {

struct SetFlags {
  // The agent's name, and then its assignments.
  std::vector<std::string> words;
  std::string total;
  std::string file;
  std::string from;
  std::string until;
  std::string id;
  std::optional<double> wait;
  AddressFlag process = {"--agent", {}};
  OperatorFlags cluster;
  bool json = false;
};

absl::Status CheckSetFlags(const SetFlags& flags) {
  const int sources = !flags.words.empty() + !flags.total.empty() + !flags.file.empty();
  std::string error;
  if (flags.words.size() == 1 && flags.words[0].starts_with("total=")) {
    error = "the total is set with --total VALUE";
  } else if (sources != 1 || flags.words.size() == 1) {
    error = "give one of NAME FIELD=VALUE..., --total and --file; see `evenkeel set --help`";
  } else if (flags.wait.value_or(1) <= 0) {
    error = "--wait must be positive";
  } else if (flags.process.given() && flags.cluster.coordinator.given() && !flags.wait) {
    error = "give --agent or --coordinator, not both, unless --wait is to ask the coordinator";
  }
  return error.empty() ? absl::OkStatus() : absl::InvalidArgumentError(error);
}

absl::StatusOr<v1::UpdateRequest> ReadChange(const SetFlags& flags) {
  if (!flags.total.empty()) return formats::ParseTotal(flags.total, "--total");
  if (flags.file.empty()) {
    return formats::ParseAssignments(flags.words[0], {flags.words.begin() + 1, flags.words.end()});
  }
  v1::UpdateRequest request;
  EK_RETURN_IF_ERROR(formats::ReadMessage(flags.file, request));
  return request;
}

// --from and --until each take a period or a time.
void PlaceInTime(const SetFlags& flags, v1::UpdateRequest& request) {
  int64_t period = 0;
  if (absl::SimpleAtoi(flags.from, &period)) {
    request.set_period(period);
    request.clear_time();
  } else if (!flags.from.empty()) {
    request.set_time(flags.from);
    request.clear_period();
  }
  if (absl::SimpleAtoi(flags.until, &period)) {
    request.set_until_period(period);
    request.clear_until();
  } else if (!flags.until.empty()) {
    request.set_until(flags.until);
    request.clear_until_period();
  }
}

absl::StatusOr<v1::UpdateRequest> MakeRequest(const SetFlags& flags, const net::Endpoint& server) {
  EK_ASSIGN_OR_RETURN(v1::UpdateRequest request, ReadChange(flags));
  PlaceInTime(flags, request);
  if (!flags.id.empty()) request.set_id(flags.id);
  if (request.id().empty()) request.set_id(absl::StrCat(absl::Hex(net::Entropy())));
  if (!formats::NamesFiles(request)) return request;
  EK_ASSIGN_OR_RETURN(const v1::CurrentHorizon horizon, net::AskHorizon(server));
  std::vector<std::string> notes;
  EK_RETURN_IF_ERROR(formats::ReadUpdateFiles(
      horizon, std::filesystem::path(flags.file).parent_path(), request, notes));
  for (const std::string& note : notes) Warn(note);
  return request;
}

absl::StatusOr<v1::UpdateResponse> Submit(const v1::UpdateRequest& request,
                                          const net::Endpoint& server) {
  absl::StatusOr<v1::UpdateResponse> response = net::SendUpdate(server, request);
  const absl::Status& error = response.status();
  if (absl::IsNotFound(error)) return absl::InvalidArgumentError(error.message());
  if (absl::IsUnavailable(error) || absl::IsDeadlineExceeded(error) || absl::IsAborted(error)) {
    return absl::UnavailableError(absl::StrCat(error.message(), "; repeat it with --id ",
                                               request.id(), " and it is not taken twice"));
  }
  return response;
}

absl::StatusOr<Exit> AwaitPlan(const SetFlags& flags, const v1::UpdateResponse& update) {
  EK_ASSIGN_OR_RETURN(const net::Endpoint coordinator, flags.cluster.Server());
  const runtime::Time start = net::Uptime();
  std::optional<v1::ClusterStatus> certified;
  const auto look = [&](const v1::ClusterStatus& status) {
    if (!runtime::Includes(status, update) || status.result().status() == v1::STATUS_WORKING) {
      return absl::OkStatus();
    }
    certified = status;
    return absl::CancelledError();
  };
  const auto over = [&] {
    return Interrupted() || runtime::ToSeconds(net::Uptime() - start) >= *flags.wait;
  };
  CatchInterrupts();
  const absl::Status end = net::WatchStatus(coordinator, look, over);
  if (certified) {
    if (!flags.json) EK_RETURN_IF_ERROR(Print("\n"));
    EK_RETURN_IF_ERROR(PrintStatus(*certified, flags.json));
    return ExitOf(certified->result().status());
  }
  Warn(absl::StrCat("the update is taken, but ",
                    end.ok() ? "there is no certified plan for it yet" : end.message()));
  return end.ok() ? Exit::kStopped : Exit::kFailure;
}

absl::StatusOr<Exit> RunSet(const SetFlags& flags) {
  EK_RETURN_IF_ERROR(CheckSetFlags(flags));
  EK_ASSIGN_OR_RETURN(const net::Endpoint server, flags.cluster.Server(flags.process));
  EK_ASSIGN_OR_RETURN(const v1::UpdateRequest request, MakeRequest(flags, server));
  EK_ASSIGN_OR_RETURN(const v1::UpdateResponse response, Submit(request, server));
  EK_RETURN_IF_ERROR(Print(
      flags.json
          ? formats::ToJson(response) + "\n"
          : absl::StrCat(
                "updated ", request.has_total() ? "the total" : AgentLabel(response.agent()),
                " to revision ", response.revision(), ", in period ", response.period(), "\n")));
  if (flags.wait) return AwaitPlan(flags, response);
  return Exit::kSuccess;
}

}  // namespace

Command SetCommand() {
  auto flags = std::make_shared<SetFlags>();
  return {
      .name = "set",
      .summary = "Change a forecast, a price, a limit, a measurement or the total of a cluster",
      .examples =
          {"evenkeel set battery initial=12.5 --coordinator 127.0.0.1:7400",
           "evenkeel set roof available=[9,4,2] --from 2025-04-15T13:00 --wait 10",
           "evenkeel set grid import_price=tomorrow.csv:price",
           "evenkeel set biogas max=4 cost.linear=0.3 --until 2025-04-15T18:00",
           "evenkeel set van energy=30 start=18 end=31 --agent garage:7401 --tls tls/agent-van",
           "evenkeel set --total 40", "evenkeel set --file update.yaml"},
      .flags =
          {{"CHANGE", "An agent's name, then FIELD=VALUE: a number, a list or FILE.csv:COLUMN",
            &flags->words},
           {"--total", "The new total, as such a value", &flags->total},
           {"--file", "A whole update, in YAML or JSON", &flags->file},
           {"--from",
            "When a series begins, or a measurement was taken: a time or a period (default now)",
            &flags->from},
           {"--until", "When one number or a file no longer holds (default never)", &flags->until},
           {"--id", "A repeat with the same id is answered again, and changes nothing", &flags->id},
           {"--wait", "Wait this many seconds for the new certified plan, and print it",
            &flags->wait},
           flags->process.WithHelp("Send it straight to the agent process at this HOST:PORT"),
           flags->cluster.coordinator.WithHelp(kCoordinatorHelp),
           Under(FlagGroup::kOutput, {"--json", "Print the answer as JSON", &flags->json}),
           flags->cluster.security.TlsFlag()},
      .run = [flags] { return RunSet(*flags); },
  };
}

}  // namespace evenkeel::cli
