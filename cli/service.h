// What the two long-running commands, `agent` and `coordinator`, share: their log and their end.

#ifndef EVENKEEL_CLI_SERVICE_H_
#define EVENKEEL_CLI_SERVICE_H_

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "evenkeel/v1/scenario.pb.h"
#include "runtime/net/service_node.h"

namespace evenkeel::cli {

// --log-level and --log-format, which point into this object.
class LogFlags {
 public:
  Flag LevelFlag() {
    return Under(FlagGroup::kLogging, {"--log-level", "info (default), warning or error", &level_});
  }
  Flag FormatFlag() {
    return Under(FlagGroup::kLogging, {"--log-format", "text (default) or json", &format_});
  }

  // Runs a service with its log. Under json its last error becomes a line of the log too.
  absl::StatusOr<Exit> Around(
      const std::function<absl::StatusOr<Exit>(const net::LogSink&)>& service) const;

 private:
  // Writes `2030-01-31T12:00:00.000Z warning [wind] text` to standard error, or the same as a JSON
  // object. A line about the whole process has no name.
  absl::StatusOr<net::LogSink> MakeSink() const;

  std::string level_ = "info";
  std::string format_ = "text";
};

// Catches interrupts, and ignores SIGXFSZ. Call it before the node starts.
void CatchServiceSignals();

// Returns after SIGTERM or Ctrl-C, or with the node's fatal error.
absl::StatusOr<Exit> Serve(const net::ServiceNode& node, const net::LogSink& log);

// The factor by which a scenario's `heartbeat` lengthens the network's timeouts; see
// Security::patience.
double PatienceOf(const v1::Scenario& scenario);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_SERVICE_H_
