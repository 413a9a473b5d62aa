// A service's log: it serialises lines from many threads, counts them for the metrics, and
// throttles the warnings that other parties can provoke.

#ifndef EVENKEEL_RUNTIME_NET_LOG_H_
#define EVENKEEL_RUNTIME_NET_LOG_H_

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "runtime/machine/machine.h"

namespace evenkeel::net {

// A service logs this, followed by its address, once it takes calls. launch::LocalCluster waits for
// the line.
inline constexpr char kListeningOn[] = "listening on ";

// A service with an HTTP port logs this and that address first.
inline constexpr char kServingHttpOn[] = "serving HTTP on ";

// Returns "info", "warning" or "error".
const char* LevelName(runtime::Level level);

// Receives one line at a time, on any thread. The text may hold whatever a peer sent, so a sink
// must escape it.
using LogSink = std::function<void(const runtime::LogLine&)>;

// Thread-safe.
class SharedLog {
 public:
  explicit SharedLog(LogSink sink) : sink_(std::move(sink)) {}

  void Write(const runtime::LogLine& line);
  // Writes a line about the process as a whole, rather than about one agent.
  void Write(runtime::Level level, const std::string& text) {
    Write({.level = level, .text = text});
  }
  // Writes a warning that another party can cause at will. So that nobody can flood the log, the
  // same text is written at most once a minute, and the number of different texts in a minute is
  // limited.
  void WarnThrottled(const std::string& text);

  // Returns how many lines of this level have been written.
  int64_t Lines(runtime::Level level);

 private:
  std::mutex mutex_;
  // It is called with mutex_ held.
  const LogSink sink_;
  // When each recent throttled warning was written.
  std::map<std::string, runtime::Time> throttled_;  // Guarded by mutex_.
  std::map<runtime::Level, int64_t> lines_;         // Guarded by mutex_.
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_LOG_H_
