// The session table of a team. It adds to Sessions all that depends on the team's members: whose
// reports are taken at all, the agents' numbers, and who is at work in the current epoch.

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_SESSIONS_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_SESSIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/sessions/sessions.h"
#include "coordinator/team/team_members.h"
#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

// It has an entry for each member, and for nobody else.
class TeamSessions {
 public:
  // `members` and `timing` must outlive it. `own_session` is the coordinator's.
  TeamSessions(TeamMembers& members, uint64_t own_session, const runtime::Timing& timing);

  // Takes a report whose session is not zero, and enters it in the members, which may admit the
  // sender or open an epoch. Returns the sender's number if it speaks for its name, none if it does
  // not yet, and an error if it is to be refused.
  absl::StatusOr<std::optional<int>> Receive(const v1::Envelope& envelope, runtime::Time now);
  // As in Sessions, but trouble under a name that is no member's is dropped.
  void NoteTrouble(const v1::Envelope& envelope, runtime::Time now);
  void Disconnected(const std::string& name, uint64_t session) {
    table_.Disconnected(name, session);
  }

  const Sessions& table() const { return table_; }
  const Sessions::Entry& entry(int agent) const { return *entries_[agent]; }
  // The number of the member for which the envelope's session speaks, if there is one.
  std::optional<int> Sender(const v1::Envelope& envelope) const;
  bool Silent(int agent, runtime::Time now) const { return table_.Silent(entry(agent), now); }
  // Whether the agent's last report shows that it has the settings of this epoch, and works in it.
  bool InEpoch(int agent) const;
  // Whether every member has reported to this process.
  bool AllHeard() const;

 private:
  void AddNewMembers();

  TeamMembers& members_;
  Sessions table_;
  // The table's entries by agent number, since each Advance may look at all of them.
  std::vector<const Sessions::Entry*> entries_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_SESSIONS_H_
