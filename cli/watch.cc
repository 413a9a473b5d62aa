// `evenkeel watch`: prints a cluster's plan, or its agents' setpoints, as they change.

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/address_flags.h"
#include "cli/console.h"
#include "cli/interrupt.h"
#include "cli/result_printer.h"
#include "cli/status_table.h"
#include "cli/ticker.h"
#include "formats/message_text.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::cli {
namespace {

constexpr absl::Duration kWatchInterval = absl::Milliseconds(200);

struct WatchFlags {
  AddressFlag process = {"ADDRESS", {}};
  std::vector<std::string> names;
  bool setpoints = false;
  std::optional<int64_t> periods;
  OperatorFlags cluster;
  bool json = false;
};

std::string Line(const v1::Setpoint& setpoint) {
  std::vector<std::string> cells = {
      setpoint.agent(), scenario::EnumText(*v1::SetpointState_descriptor(), setpoint.state())};
  const bool rolling = !setpoint.start().empty();
  // Of a rolling plan, only the first period is acted on.
  const auto shown = [&](const auto& values) {
    return Amounts(rolling && !values.empty() ? Values(values).first(1) : Values(values));
  };
  cells.push_back(shown(setpoint.x()));
  if (rolling) cells.push_back("from " + setpoint.start());
  if (rolling && !setpoint.price().empty()) cells.push_back("price " + shown(setpoint.price()));
  if (setpoint.has_valid_for()) {
    cells.push_back(absl::StrCat(rolling ? "plan valid until " + setpoint.valid_until()
                                         : absl::StrFormat("for %.1f s", setpoint.valid_for()),
                                 ", then ", Amounts(Values(setpoint.fallback()))));
  }
  if (!setpoint.reason().empty()) cells.push_back(setpoint.reason());
  return Columns({cells});
}

class Watch {
 public:
  Watch(const WatchFlags& flags, net::Endpoint server)
      : flags_(flags), server_(std::move(server)) {}

  // A coordinator is waited for, whether it is still to start or has gone.
  absl::Status Run() {
    const auto stop = [this] { return over_ || Interrupted(); };
    const bool setpoints = !server_.coordinator || flags_.setpoints || !flags_.names.empty();
    do {
      absl::Status end =
          setpoints ? net::WatchSetpoints(server_, flags_.names,
                                          std::bind_front(&Watch::ShowSetpoint, this), stop)
                    : net::WatchStatus(server_, std::bind_front(&Watch::ShowStatus, this), stop);
      if (absl::IsNotFound(end)) return absl::InvalidArgumentError(end.message());
      if (!absl::IsUnavailable(end) || !server_.coordinator || !printed_.ok()) return end;
      if (std::exchange(reachable_, false)) Warn(std::string(end.message()) + "; still trying");
    } while (!WaitForInterrupt(kWatchInterval));
    return absl::OkStatus();
  }

 private:
  // Whether news of this period is to be shown.
  absl::StatusOr<bool> Wanted(int64_t period, bool fixed) {
    reachable_ = true;
    if (!flags_.periods) return true;
    if (fixed) return absl::InvalidArgumentError("--periods: the cluster's horizon does not roll");
    if (!first_period_) first_period_ = period;
    if (period - *first_period_ >= *flags_.periods) over_ = true;
    return !over_;
  }

  absl::Status ShowSetpoint(const v1::Setpoint& setpoint) {
    // An agent that is still waiting to join knows no period.
    if (setpoint.state() != v1::SETPOINT_STATE_WAITING) {
      EK_ASSIGN_OR_RETURN(const bool wanted, Wanted(setpoint.period(), setpoint.start().empty()));
      if (!wanted) return absl::OkStatus();
    }
    return printed_ = Print(flags_.json ? formats::ToJson(setpoint) + "\n" : Line(setpoint));
  }

  absl::Status ShowStatus(const v1::ClusterStatus& status) {
    const bool fixed = status.start().empty();
    // A coordinator that is still looking for its agents has no ledger, and so no calendar.
    EK_ASSIGN_OR_RETURN(const bool wanted,
                        status.ledger().empty() ? true : Wanted(status.period(), fixed));
    if (!wanted) return absl::OkStatus();
    if (!flags_.json && !fixed) return printed_ = Print(ticker_.Add(status));
    if (!flags_.json && std::exchange(begun_, true)) printed_ = Print("\n---\n\n");
    printed_.Update(PrintStatus(status, flags_.json));
    return printed_;
  }

  const WatchFlags& flags_;
  const net::Endpoint server_;
  Ticker ticker_;
  std::optional<int64_t> first_period_;
  std::atomic<bool> over_ = false;
  bool reachable_ = true;
  bool begun_ = false;
  absl::Status printed_;
};

absl::StatusOr<Exit> RunWatch(const WatchFlags& flags) {
  if (flags.process.given() && flags.cluster.coordinator.given()) {
    return absl::InvalidArgumentError("give an agent process's ADDRESS or --coordinator, not both");
  }
  if (flags.periods.value_or(1) < 1)
    return absl::InvalidArgumentError("--periods must be positive");
  EK_ASSIGN_OR_RETURN(net::Endpoint server, flags.cluster.Server(flags.process));
  CatchInterrupts();
  EK_RETURN_IF_ERROR(Watch(flags, std::move(server)).Run());
  return Exit::kSuccess;
}

}  // namespace

Command WatchCommand() {
  auto flags = std::make_shared<WatchFlags>();
  return {
      .name = "watch",
      .summary = "Follow a cluster's plan and prices, or its agents' setpoints",
      .examples = {"evenkeel watch --coordinator 127.0.0.1:7400",
                   "evenkeel watch --name battery --periods 24",
                   "evenkeel watch 127.0.0.1:7401 --name wind --json"},
      .flags = {flags->process.WithHelp("HOST:PORT of an agent process"),
                {"--setpoints", "Print each agent's setpoints, with their validity",
                 &flags->setpoints},
                {"--name", "The same for this agent alone; may be repeated", &flags->names},
                {"--periods", "End after this many periods of a rolling horizon", &flags->periods},
                flags->cluster.coordinator.WithHelp(kCoordinatorHelp),
                Under(FlagGroup::kOutput,
                      {"--json", "Print one line of JSON for each change", &flags->json}),
                flags->cluster.security.TlsFlag()},
      .run = [flags] { return RunWatch(*flags); },
  };
}

}  // namespace evenkeel::cli
