// The stored state of a team's coordinator: the members, their addresses, and the epoch.
//
// A team is a cluster without a ledger. An epoch is a stretch of its work with fixed members and
// fixed data. Whenever either may have changed, the next epoch is opened and the work starts anew.
// The directory is the list of the members' addresses, which every agent is sent.

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_MEMBERS_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_MEMBERS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/team.pb.h"
#include "problems/team/team_config.h"
#include "problems/team/team_kind.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// Agents are numbered as in config().
class TeamMembers {
 public:
  // Resumes the stored team, in a new epoch if the roster has changed. `new_id` is used if the
  // records hold no team. InvalidArgument for a roster that no team could work by, and DataLoss if
  // the records are damaged. `kind` must outlive the result.
  static absl::StatusOr<TeamMembers> Open(const problems::TeamKind& kind, v1::Scenario roster,
                                          const runtime::Records& records, uint64_t new_id);

  // Adds an agent that is not on the roster, and opens an epoch. After an error, such as NotFound
  // from a team that takes no newcomers, nothing has changed.
  absl::Status Admit(const std::string& name);
  // Enters the incarnation and the address in the agent's accepted report. Opens an epoch if the
  // agent has a new store, or could not enter the current epoch.
  void Update(int agent, const v1::Envelope& envelope);
  // Appends the team's record if it has changed since the last call.
  void TakeWrites(std::vector<runtime::Record>& writes);

  const problems::TeamKind& kind() const { return *kind_; }
  const problems::TeamConfig& config() const { return config_; }
  uint64_t id() const { return record_.id(); }
  uint32_t epoch() const { return record_.epoch(); }
  // Whether this process opened the epoch, as opposed to resuming it from the store.
  bool opened() const { return opened_; }
  const v1::TeamRecord::Member& member(int agent) const { return record_.members(agent); }

  // Rises with each change of the directory. It is not stored, so it counts within one session.
  uint64_t directory_version() const { return directory_version_; }
  v1::TeamDirective::Directory Directory() const;

 private:
  explicit TeamMembers(const problems::TeamKind& kind) : kind_(&kind) {}

  void OpenEpochAfter(uint32_t after);

  const problems::TeamKind* kind_;
  v1::TeamRecord record_;
  bool changed_ = false;
  bool opened_ = false;
  problems::TeamConfig config_;
  uint64_t directory_version_ = 1;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_MEMBERS_H_
