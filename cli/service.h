// What the two long-running commands share.

#ifndef EVENKEEL_CLI_SERVICE_H_
#define EVENKEEL_CLI_SERVICE_H_

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "evenkeel/v1/scenario.pb.h"
#include "net/service_node.h"

namespace evenkeel {

// Writes `2030-01-31T12:00:00.000Z warning [wind] text` to standard error. A line about the whole
// process has no name.
void LogToConsole(const LogLine& line);

// Call it before the node starts.
void CatchServiceSignals();

// Returns after SIGTERM or Ctrl-C, or with the node's fatal error.
absl::StatusOr<Exit> Serve(const ServiceNode& node);

// What a scenario's `heartbeat` makes of Security::patience.
double PatienceOf(const v1::Scenario& scenario);

}  // namespace evenkeel

#endif  // EVENKEEL_CLI_SERVICE_H_
