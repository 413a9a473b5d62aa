// The members of a team: who they are, which process speaks for each, and the epoch.

#ifndef EVENKEEL_COORDINATOR_TEAM_TEAM_ROLL_H_
#define EVENKEEL_COORDINATOR_TEAM_TEAM_ROLL_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/team/team_kind.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

class TeamRoll {
 public:
  // What is known of a member's process. None of it is stored.
  struct Seat {
    // Zero before the first report.
    uint64_t session = 0;
    v1::Report report;
    runtime::Time heard = runtime::kLongAgo;
    bool disconnected = false;
    // Another process that claims the name, and since when.
    uint64_t rival = 0;
    runtime::Time rival_since = runtime::kLongAgo;
    // What its process has complained of since that report.
    std::string trouble;
  };

  // `new_id` serves if the records hold no team. InvalidArgument for a roster that no team could
  // work by, and DataLoss if the records are damaged.
  static absl::StatusOr<TeamRoll> Open(const problems::TeamKind& kind, v1::Scenario roster,
                                       const runtime::Records& records, uint64_t new_id);

  // The sender's number if it speaks for its name, none if it does not yet, and an error if it is
  // refused. A new process first has to echo the clock of `session`, the coordinator's, which no
  // delayed message can do, and then to outlast the incumbent. This may open an epoch.
  absl::StatusOr<std::optional<int>> Receive(const v1::Envelope& envelope, uint64_t session,
                                             runtime::Time now);
  void NoteTrouble(const v1::Envelope& envelope);
  void Disconnected(const std::string& name, uint64_t session);
  // The record, if it has changed since the last call.
  std::optional<std::string> TakeChange();

  uint64_t id() const { return record_.id(); }
  uint32_t epoch() const { return record_.epoch(); }
  // Whether that epoch was opened by this object, and not by an earlier process.
  bool opened() const { return opened_; }
  const problems::TeamConfig& config() const { return config_; }
  const Seat& seat(int agent) const { return seats_[agent]; }
  // The member that this session speaks for.
  std::optional<int> Speaker(const std::string& name, uint64_t session) const;
  bool Silent(int agent, runtime::Time now) const;
  // Whether its last report shows it at work in this epoch.
  bool Briefed(int agent) const;
  // Whether every member has reported to this process.
  bool AllHeard() const;

  uint64_t directory_version() const { return directory_version_; }
  v1::TeamDirective::Directory Directory() const;
  // Of all agents' processes that have reported.
  const v1::Counts& counts() const { return counts_; }
  // Only `members`.
  v1::ClusterStatus Describe(runtime::Time now) const;

 private:
  explicit TeamRoll(const problems::TeamKind& kind) : kind_(&kind) {}

  absl::Status Admit(const std::string& name);
  void Take(int agent, const v1::Envelope& envelope, runtime::Time now);
  void OpenEpoch(uint32_t after);

  const problems::TeamKind* kind_;
  runtime::Timing timing_;
  v1::TeamRecord record_;
  bool changed_ = false;
  bool opened_ = false;
  problems::TeamConfig config_;
  std::vector<Seat> seats_;
  uint64_t directory_version_ = 1;
  v1::Counts counts_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_TEAM_TEAM_ROLL_H_
