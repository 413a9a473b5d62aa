#include "cli/service.h"

#include <csignal>
#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "cli/interrupt.h"
#include "formats/document/json_text.h"
#include "runtime/net/system.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::cli {
namespace {

std::string LogTime() {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ",
                          absl::UnixEpoch() + absl::FromChrono(net::WallClock()),
                          absl::UTCTimeZone());
}

std::string TextLine(const runtime::LogLine& line) {
  const std::string text = absl::StrCat(LogTime(), " ", net::LevelName(line.level),
                                        line.who.empty() ? " " : " [" + line.who + "] ", line.text);
  // A peer's words must not start a line of their own.
  return absl::StrReplaceAll(Printable(text), {{"\n", "\\n"}});
}

std::string JsonLine(const runtime::LogLine& line) {
  std::string json = absl::StrCat(R"({"time": ")", LogTime(), R"(", "level": ")",
                                  net::LevelName(line.level), "\"");
  if (!line.who.empty()) formats::AppendJsonString(line.who, json += R"(, "agent": )");
  formats::AppendJsonString(Printable(line.text), json += R"(, "message": )");
  return json + "}";
}

}  // namespace

absl::StatusOr<net::LogSink> LogFlags::MakeSink() const {
  if (format_ != "text" && format_ != "json") {
    return ErrorAt("--log-format", 0, Quoted(format_) + " is neither text nor json");
  }
  for (const runtime::Level least :
       {runtime::Level::kInfo, runtime::Level::kWarning, runtime::Level::kError}) {
    if (level_ != net::LevelName(least)) continue;
    return [least, format = format_ == "json" ? JsonLine : TextLine](const runtime::LogLine& line) {
      if (line.level < least) return;
      std::cerr << format(line) + "\n";
      // The log's disk may have room again for the next line.
      std::cerr.clear();
    };
  }
  return ErrorAt("--log-level", 0, Quoted(level_) + " is not info, warning or error");
}

double PatienceOf(const v1::Scenario& scenario) {
  return scenario.has_heartbeat() ? scenario.heartbeat() / runtime::Timing::kShortestHeartbeat : 1;
}

void CatchServiceSignals() {
  CatchInterrupts();
  // A limit on the size of files is then one more kind of full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

absl::StatusOr<Exit> Serve(const net::ServiceNode& node, const net::LogSink& log) {
  while (node.fatal().ok() && !WaitForInterrupt(absl::Milliseconds(200))) {
  }
  EK_RETURN_IF_ERROR(node.fatal());
  log({.text = "stopping"});
  return Exit::kSuccess;
}

absl::StatusOr<Exit> LogFlags::Around(
    const std::function<absl::StatusOr<Exit>(const net::LogSink&)>& service) const {
  EK_ASSIGN_OR_RETURN(const net::LogSink log, MakeSink());
  absl::StatusOr<Exit> exit = service(log);
  if (exit.ok() || format_ != "json") return exit;
  log({.level = runtime::Level::kError, .text = std::string(exit.status().message())});
  return ExitOf(exit.status());
}

}  // namespace evenkeel::cli
