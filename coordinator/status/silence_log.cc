#include "coordinator/status/silence_log.h"

namespace evenkeel::coordinator {

void SilenceLog::Update(const Books& books, const Sessions& sessions, runtime::Time now,
                        std::vector<runtime::LogLine>& log) {
  for (const auto& [incarnation, member] : books.members()) {
    if (Retired(member)) {
      silent_.erase(member.name());
    } else if (sessions.Silent(member.name(), now)) {
      if (!silent_.insert(member.name()).second) continue;
      log.push_back({runtime::Level::kWarning, member.name(), "is silent, and keeps its holding"});
    } else if (silent_.erase(member.name()) > 0) {
      log.push_back({runtime::Level::kInfo, member.name(), "is heard again"});
    }
  }
}

}  // namespace evenkeel::coordinator
