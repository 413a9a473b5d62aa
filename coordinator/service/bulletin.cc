#include "coordinator/service/bulletin.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "runtime/net/system.h"

namespace evenkeel::coordinator {
namespace {

// A status takes the coordinator's one thread, so the gap between two grows with their cost.
struct Pace {
  runtime::Duration least_gap;
  int gap_over_cost;
};
constexpr Pace kWatchedPace = {std::chrono::milliseconds(10), 5};
constexpr Pace kRelayingPace = {std::chrono::milliseconds(200), 20};
constexpr Pace kIdlePace = {std::chrono::seconds(1), 200};

// Leaves out what moves in a settled cluster too, such as counts and times.
std::string NewsIn(const v1::ClusterStatus& status) {
  v1::ClusterStatus news;
  v1::Result& result = *news.mutable_result() = status.result();
  result.clear_counts();
  result.clear_seconds();
  result.clear_reason();
  news.set_period(status.period());
  news.set_total_revision(status.total_revision());
  news.set_trouble(status.trouble());
  for (const v1::MemberStatus& member : status.members()) {
    v1::MemberStatus& brief = *news.add_members();
    brief.set_state(member.state());
    brief.set_trouble(member.trouble());
    brief.set_revision(member.revision());
  }
  return news.SerializeAsString();
}

}  // namespace

runtime::Time Bulletin::Tend(runtime::Time now,
                             const std::function<v1::ClusterStatus(runtime::Time)>& look) {
  const bool watched = statuses_.watchers() > 0;
  if (!watched && std::exchange(posted_, std::nullopt)) {
    statuses_.DropIf([](const std::string& /*topic*/) { return true; });
  }
  const bool relaying = relay_.Wanted(now);
  const Pace pace = watched ? kWatchedPace : relaying ? kRelayingPace : kIdlePace;
  const runtime::Duration gap = std::max(pace.least_gap, pace.gap_over_cost * look_took_);
  if (now < looked_at_ + gap) return looked_at_ + gap;

  const runtime::Time began = net::Uptime();
  const auto status = std::make_shared<const v1::ClusterStatus>(look(now));
  NoteMembers(*status);
  relay_.Follow(*status, now);
  if (watched) {
    const std::string news = NewsIn(*status);
    if (std::exchange(posted_, news) != news) statuses_.Post("", [status] { return *status; });
  }
  looked_at_ = net::Uptime();
  look_took_ = looked_at_ - began;
  // Only a run of the loop changes the status, but the relay's streams end unannounced.
  return relaying ? looked_at_ + std::max(gap, kRelayingPace.least_gap) : runtime::kNever;
}

std::vector<std::string> Bulletin::Members() const {
  const std::lock_guard lock(mutex_);
  return members_;
}

void Bulletin::NoteMembers(const v1::ClusterStatus& status) {
  const std::lock_guard lock(mutex_);
  members_.clear();
  for (const v1::MemberStatus& member : status.members()) members_.push_back(member.name());
}

}  // namespace evenkeel::coordinator
