// Where a service's log lines go.

#ifndef EVENKEEL_RUNTIME_NET_LOG_H_
#define EVENKEEL_RUNTIME_NET_LOG_H_

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "runtime/machine/machine.h"

namespace evenkeel::net {

// A service logs this, and then its address, once it takes calls.
inline constexpr char kListeningOn[] = "listening on ";

// And this before it, where it has an HTTP port.
inline constexpr char kServingHttpOn[] = "serving HTTP on ";

// "info", "warning" or "error".
const char* LevelName(runtime::Level level);

// Is given one line at a time, on any thread. The text may hold whatever a peer sent.
using LogSink = std::function<void(const runtime::LogLine&)>;

// Thread-safe.
class SharedLog {
 public:
  explicit SharedLog(LogSink sink) : sink_(std::move(sink)) {}

  void Write(const runtime::LogLine& line);
  // About the process as a whole.
  void Write(runtime::Level level, const std::string& text) {
    Write({.level = level, .text = text});
  }
  // A warning that others can cause at will. It is not repeated within a minute, and a minute has
  // room for only so many.
  void Complain(const std::string& text);

  // How many it has written.
  int64_t Lines(runtime::Level level);

 private:
  std::mutex mutex_;
  const LogSink sink_;
  std::map<std::string, runtime::Time> complaints_;
  std::map<runtime::Level, int64_t> lines_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_LOG_H_
