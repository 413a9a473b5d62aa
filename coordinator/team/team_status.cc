#include "coordinator/team/team_status.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

// Why a team has no final result yet. The cause that an operator can best act on comes first.
std::string WhyTeamWaits(const v1::ClusterStatus& status) {
  if (!status.refusal().empty()) return status.refusal();
  for (const v1::MemberStatus& member : status.members()) {
    if (member.state() == v1::MemberStatus::STATE_RUNNING) continue;
    return "waiting for " + AgentLabel(member.name());
  }
  return status.result().reason().empty() ? "the agents are at work" : status.result().reason();
}

}  // namespace

void TeamStatus::Reset() {
  result_.Clear();
  finished_at_ = runtime::kNever;
  refusal_.clear();
}

bool TeamStatus::SetResult(v1::Result result, runtime::Time now) {
  result_ = std::move(result);
  if (result_.status() == v1::STATUS_WORKING || result_.status() == v1::STATUS_UNSPECIFIED) {
    finished_at_ = runtime::kNever;
    return false;
  }
  if (finished_at_ != runtime::kNever) return false;
  finished_at_ = now;
  return true;
}

bool TeamStatus::SetRefusal(std::string why) {
  if (!refusal_.empty()) return false;
  refusal_ = std::move(why);
  return true;
}

bool TeamStatus::AwaitsCounts(int agent) const {
  return finished_at_ != runtime::kNever &&
         runtime::Time(sessions_.entry(agent).report.echo()) < finished_at_;
}

bool TeamStatus::AwaitsAnyCounts(runtime::Time now) const {
  if (now - members_.config().timing().heartbeat >= finished_at_) return false;
  for (int agent = 0; agent < members_.config().size(); ++agent) {
    if (AwaitsCounts(agent)) return true;
  }
  return false;
}

v1::ClusterStatus TeamStatus::Describe(runtime::Time now) const {
  const problems::TeamConfig& config = members_.config();
  v1::ClusterStatus status;
  for (int agent = 0; agent < config.size(); ++agent) {
    DescribeMember(agent, now, *status.add_members());
  }
  status.set_team(members_.kind().name);
  status.set_epoch(members_.epoch());
  status.set_refusal(Refusal());
  v1::Result& result = *status.mutable_result() = result_;
  // An agent that has not been heard since this process started may come back with other data.
  const bool finished = finished_at_ != runtime::kNever && sessions_.AllHeard();
  if (!finished || AwaitsAnyCounts(now)) result.set_status(v1::STATUS_WORKING);
  if (!finished) result.set_reason(WhyTeamWaits(status));
  result.set_problem(config.roster.problem());
  result.set_method(config.roster.method());
  // The aggregator counts the steps itself.
  result.mutable_counts()->set_messages(sessions_.table().counts().messages());
  result.mutable_counts()->set_bytes(sessions_.table().counts().bytes());
  return status;
}

void TeamStatus::DescribeMember(int agent, runtime::Time now, v1::MemberStatus& member) const {
  const problems::TeamConfig& config = members_.config();
  const Sessions::Entry& entry = sessions_.entry(agent);
  member.set_name(config.name(agent));
  member.set_address(Printable(members_.member(agent).address()));
  member.set_trouble(Printable(sessions_.table().Trouble(member.name(), now)));
  if (members_.member(agent).incarnation() == 0) {
    member.set_state(v1::MemberStatus::STATE_EXPECTED);
  } else if (sessions_.Silent(agent, now)) {
    member.set_state(v1::MemberStatus::STATE_SILENT);
    if (entry.session != 0) member.set_silent_for(runtime::ToSeconds(now - entry.heard));
  } else {
    member.set_state(sessions_.InEpoch(agent) ? v1::MemberStatus::STATE_RUNNING
                                              : v1::MemberStatus::STATE_WAITING);
  }
  for (int index = 0; index < config.graph.Degree(agent); ++index) {
    member.add_neighbours(config.name(config.graph.Neighbour(agent, index)));
  }
}

std::string TeamStatus::Refusal() const {
  for (int agent = 0; agent < members_.config().size(); ++agent) {
    const std::string& refusal = sessions_.entry(agent).report.team().refusal();
    if (sessions_.InEpoch(agent) && !refusal.empty()) {
      return absl::StrCat(AgentLabel(members_.config().name(agent)), ": ", Printable(refusal));
    }
  }
  return refusal_;
}

}  // namespace evenkeel::coordinator
