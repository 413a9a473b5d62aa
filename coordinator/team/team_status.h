// Keeps what a team's aggregator has announced in the current epoch, and turns it into the status
// that an operator sees.

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_STATUS_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_STATUS_H_

#include <string>

#include "coordinator/team/team_members.h"
#include "coordinator/team/team_sessions.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

// A final result is shown as working until each agent has reported its traffic up to that result,
// or for one heartbeat, so that the result's counts are complete.
class TeamStatus {
 public:
  // Both arguments must outlive it.
  TeamStatus(const TeamMembers& members, const TeamSessions& sessions)
      : members_(members), sessions_(sessions) {}

  // Forgets the result and the refusal, for a new epoch.
  void Reset();
  // Keeps the aggregator's newest result. Returns whether it is final and the one before was not.
  bool SetResult(v1::Result result, runtime::Time now);
  // Keeps the epoch's first reason why the agents' inputs do not fit together. Returns whether this
  // is that one.
  bool SetRefusal(std::string why);

  // Whether the result is final, and the agent has yet to report its traffic up to it.
  bool AwaitsCounts(int agent) const;
  // Leaves out `quiet`, and the coordinator's own traffic.
  v1::ClusterStatus Describe(runtime::Time now) const;

 private:
  bool AwaitsAnyCounts(runtime::Time now) const;
  void DescribeMember(int agent, runtime::Time now, v1::MemberStatus& member) const;
  // The refusal of the first agent that has one, or else the aggregator's.
  std::string Refusal() const;

  const TeamMembers& members_;
  const TeamSessions& sessions_;
  v1::Result result_;
  // When the result became final, or kNever while it is not.
  runtime::Time finished_at_ = runtime::kNever;
  std::string refusal_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_STATUS_H_
