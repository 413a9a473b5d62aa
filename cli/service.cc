#include "cli/service.h"

#include <csignal>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"
#include "cli/interrupt.h"
#include "core/status_macros.h"
#include "formats/text/unicode.h"
#include "wire/time.h"

namespace evenkeel {

void LogToConsole(const LogLine& line) {
  const std::string text = absl::StrCat(
      absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ ", absl::Now(), absl::UTCTimeZone()),
      LevelName(line.level), line.who.empty() ? " " : " [" + line.who + "] ", line.text);
  // A peer's words must not start a line of their own.
  std::cerr << absl::StrReplaceAll(Printable(text), {{"\n", "\\n"}}) + "\n";
  // The log's disk may have room again for the next line.
  std::cerr.clear();
}

double PatienceOf(const v1::Scenario& scenario) {
  return scenario.has_heartbeat() ? scenario.heartbeat() / Timing::kShortestHeartbeat : 1;
}

void CatchServiceSignals() {
  CatchInterrupts();
  // A limit on the size of files is then one more kind of full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

absl::StatusOr<Exit> Serve(const ServiceNode& node) {
  while (!WaitForInterrupt(absl::Milliseconds(200))) EK_RETURN_IF_ERROR(node.fatal());
  EK_RETURN_IF_ERROR(node.fatal());
  LogToConsole({.text = "stopping"});
  return Exit::kSuccess;
}

}  // namespace evenkeel
