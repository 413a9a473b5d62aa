#include "deploy/launch/supervisor.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/net/system.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::launch {
namespace {

constexpr absl::Duration kShortestInterval = absl::Milliseconds(10);
constexpr absl::Duration kLongestInterval = absl::Milliseconds(250);
// Building a status occupies the coordinator's one thread. Waiting four times as long as a call
// took leaves polls a fifth of its time, up to kLongestInterval.
constexpr int kIntervalsPerCall = 4;
constexpr absl::Duration kCallTimeout = absl::Seconds(3);
constexpr runtime::Duration kHaltTimeout = std::chrono::seconds(3);
constexpr std::chrono::seconds kPatience(30);
// The most restarts of one node in a row, each within kPatience of the last.
constexpr int kMostRestarts = 3;

// Returns what is holding the cluster up, or an empty string.
std::string Obstacle(const v1::ClusterStatus& status) {
  if (!status.trouble().empty()) return status.trouble();
  for (const v1::MemberStatus& member : status.members()) {
    const auto about = [&](const std::string& what) {
      return absl::StrCat(AgentLabel(member.name()), " ", what);
    };
    if (!member.trouble().empty()) return about("is in trouble: " + member.trouble());
    if (member.state() == v1::MemberStatus::STATE_SILENT) return about("is silent");
    if (member.state() == v1::MemberStatus::STATE_EXPECTED) return about("has not checked in");
  }
  return "";
}

}  // namespace

Supervisor::Supervisor(LocalCluster& cluster, Notice on_restart)
    : cluster_(cluster),
      on_restart_(std::move(on_restart)),
      client_(cluster.coordinator().address, {}, kCallTimeout) {
  status_.mutable_result()->set_status(v1::STATUS_WORKING);
}

absl::Status Supervisor::Revive() {
  for (LocalCluster::Node& node : cluster_.nodes()) {
    if (node.running()) continue;
    absl::Status why = LocalCluster::ExitReason(node);
    Deaths& deaths = deaths_[node.name];
    const runtime::Time now = net::Uptime();
    deaths = {now - deaths.last < kPatience ? deaths.count + 1 : 1, now};
    if (absl::IsInvalidArgument(why) || deaths.count > kMostRestarts) return why;
    on_restart_(absl::StrCat(why.message(), "; restarting it"));
    // The old port may have been taken meanwhile, and an agent's neighbours will learn the new one.
    if (&node != &cluster_.coordinator()) node.address.port = 0;
    // If it dies again at once, the next call counts that.
    if (absl::Status started = cluster_.Start(node); !started.ok() && node.running())
      return started;
    if (!node.process) return why;
  }
  return absl::OkStatus();
}

absl::Status Supervisor::Refresh() {
  const runtime::Time start = net::Uptime();
  absl::StatusOr<v1::ClusterStatus> status = client_.GetStatus();
  interval_ = std::clamp(kIntervalsPerCall * absl::FromChrono(net::Uptime() - start),
                         kShortestInterval, kLongestInterval);
  EK_ASSIGN_OR_RETURN(status_, std::move(status));
  return absl::OkStatus();
}

absl::Status Supervisor::Poll() {
  EK_RETURN_IF_ERROR(Revive());
  absl::Status answer = Refresh();
  if (!answer.ok() && !absl::IsUnavailable(answer)) return answer;
  if (!status_.refusal().empty()) return absl::InvalidArgumentError(status_.refusal());
  std::string obstacle = answer.ok() ? Obstacle(status_) : "the coordinator does not answer";
  if (obstacle != obstacle_) obstacle_since_ = net::Uptime();
  obstacle_ = std::move(obstacle);
  if (obstacle_.empty() || net::Uptime() - obstacle_since_ < kPatience) return absl::OkStatus();
  return absl::UnavailableError(
      absl::StrCat("gave up after ", kPatience.count(), " s: ", obstacle_));
}

absl::Status Supervisor::Halt() {
  EK_RETURN_IF_ERROR(client_.Pause(true));
  const runtime::Time deadline = net::Uptime() + kHaltTimeout;
  do {
    std::this_thread::sleep_for(absl::ToChronoMicroseconds(interval_));
    EK_RETURN_IF_ERROR(Refresh());
  } while (!(status_.quiet() && Obstacle(status_).empty()) && net::Uptime() < deadline);
  return absl::OkStatus();
}

}  // namespace evenkeel::launch
