#include "runtime/net/log.h"

#include "runtime/net/system.h"

namespace evenkeel::net {
namespace {

constexpr runtime::Duration kThrottleWindow = std::chrono::minutes(1);
constexpr size_t kMostWarnings = 32;
constexpr size_t kLongestWarning = 500;

}  // namespace

const char* LevelName(runtime::Level level) {
  if (level == runtime::Level::kInfo) return "info";
  return level == runtime::Level::kWarning ? "warning" : "error";
}

void SharedLog::Write(const runtime::LogLine& line) {
  const std::lock_guard lock(mutex_);
  ++lines_[line.level];
  if (sink_) sink_(line);
}

int64_t SharedLog::Lines(runtime::Level level) {
  const std::lock_guard lock(mutex_);
  return lines_[level];
}

void SharedLog::WarnThrottled(const std::string& text) {
  const std::string warning = text.substr(0, kLongestWarning);
  const runtime::Time now = Uptime();
  {
    const std::lock_guard lock(mutex_);
    std::erase_if(throttled_,
                  [&](const auto& entry) { return now - entry.second > kThrottleWindow; });
    if (throttled_.size() >= kMostWarnings || !throttled_.emplace(warning, now).second) return;
  }
  Write(runtime::Level::kWarning, warning);
}

}  // namespace evenkeel::net
