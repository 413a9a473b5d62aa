#include "runtime/net/log.h"

#include "runtime/net/system.h"

namespace evenkeel::net {
namespace {

constexpr runtime::Duration kMemory = std::chrono::minutes(1);
constexpr size_t kMostComplaints = 32;
constexpr size_t kLongestComplaint = 500;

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

void SharedLog::Complain(const std::string& text) {
  const std::string complaint = text.substr(0, kLongestComplaint);
  const runtime::Time now = Uptime();
  {
    const std::lock_guard lock(mutex_);
    std::erase_if(complaints_, [&](const auto& entry) { return now - entry.second > kMemory; });
    if (complaints_.size() >= kMostComplaints || !complaints_.emplace(complaint, now).second)
      return;
  }
  Write(runtime::Level::kWarning, complaint);
}

}  // namespace evenkeel::net
