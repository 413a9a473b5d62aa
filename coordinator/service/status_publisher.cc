#include "coordinator/service/status_publisher.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "runtime/net/system.h"

namespace evenkeel::coordinator {
namespace {

// Making a status occupies the coordinator's only thread. So the gap between two is at least
// `least_gap`, and at least `gap_over_cost` times as long as the last one took.
struct Pace {
  runtime::Duration least_gap;
  int gap_over_cost;
};
constexpr Pace kWatchedPace = {std::chrono::milliseconds(10), 5};
constexpr Pace kRelayingPace = {std::chrono::milliseconds(200), 20};
constexpr Pace kIdlePace = {std::chrono::seconds(1), 200};

// A string that differs for two statuses if watchers should get both. It leaves out what changes in
// a settled cluster too, such as counts and times.
std::string ChangeKey(const v1::ClusterStatus& status) {
  v1::ClusterStatus key;
  v1::Result& result = *key.mutable_result() = status.result();
  result.clear_counts();
  result.clear_seconds();
  result.clear_reason();
  key.set_period(status.period());
  key.set_total_revision(status.total_revision());
  key.set_trouble(status.trouble());
  for (const v1::MemberStatus& member : status.members()) {
    v1::MemberStatus& brief = *key.add_members();
    brief.set_state(member.state());
    brief.set_trouble(member.trouble());
    brief.set_revision(member.revision());
  }
  return key.SerializeAsString();
}

}  // namespace

runtime::Time StatusPublisher::Refresh(
    runtime::Time now, const std::function<v1::ClusterStatus(runtime::Time)>& make_status) {
  const bool watched = statuses_.watchers() > 0;
  if (!watched && std::exchange(posted_, std::nullopt)) {
    statuses_.DropIf([](const std::string& /*topic*/) { return true; });
  }
  const bool relaying = relay_.Wanted(now);
  const Pace pace = watched ? kWatchedPace : relaying ? kRelayingPace : kIdlePace;
  const runtime::Duration gap = std::max(pace.least_gap, pace.gap_over_cost * refresh_took_);
  if (now < refreshed_at_ + gap) return refreshed_at_ + gap;

  const runtime::Time began = net::Uptime();
  const auto status = std::make_shared<const v1::ClusterStatus>(make_status(now));
  NoteMembers(*status);
  relay_.Follow(*status, now);
  if (watched) {
    const std::string key = ChangeKey(*status);
    if (std::exchange(posted_, key) != key) statuses_.Post("", [status] { return *status; });
  }
  refreshed_at_ = net::Uptime();
  refresh_took_ = refreshed_at_ - began;
  // Only a run of the loop changes the status, but the relay's streams end unannounced.
  return relaying ? refreshed_at_ + std::max(gap, kRelayingPace.least_gap) : runtime::kNever;
}

std::vector<std::string> StatusPublisher::Members() const {
  const std::lock_guard lock(mutex_);
  return members_;
}

void StatusPublisher::NoteMembers(const v1::ClusterStatus& status) {
  const std::lock_guard lock(mutex_);
  members_.clear();
  for (const v1::MemberStatus& member : status.members()) members_.push_back(member.name());
}

}  // namespace evenkeel::coordinator
