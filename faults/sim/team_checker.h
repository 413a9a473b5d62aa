// The simulator's support for teams. It makes their agents, and hands what those store and what the
// coordinator claims to the kind's audit.

#ifndef EVENKEEL_FAULTS_SIM_TEAM_CHECKER_H_
#define EVENKEEL_FAULTS_SIM_TEAM_CHECKER_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/faults.pb.h"
#include "problems/team/team_input.h"
#include "runtime/machine/machine.h"

namespace evenkeel::sim {

// The team's input and audit, which all seeds of a simulation share.
struct TeamTrial {
  // Reads all data, and finds the reference answer. `input` must outlive the trial.
  static absl::StatusOr<std::unique_ptr<TeamTrial>> Make(const problems::TeamKind& kind,
                                                         const problems::Input& input);

  // InvalidArgument for a fault or an update that cannot happen to this team.
  absl::Status CheckPlan(const v1::FaultPlan& plan) const;

  problems::TeamInput team_input;
  std::unique_ptr<problems::Audit> audit;
};

// Follows one seed. An error means that a promise is broken.
class TeamChecker {
 public:
  // `trial` must outlive it.
  explicit TeamChecker(const TeamTrial& trial);

  // The coordinator's input, without the agents that are to join later.
  problems::Input Roster(const std::vector<std::string>& joiners) const;
  std::unique_ptr<runtime::Machine> MakeAgent(const std::string& name, const std::string& address,
                                              uint64_t entropy,
                                              const runtime::Records& records) const;

  // The simulator reports each write and each lost store, so that the checker has a copy of all
  // stores.
  void Stored(const runtime::Record& write);
  void LostStore(const std::string& owner);
  // Audits the stores, if any has changed and all are in the same epoch.
  absl::Status AfterEvent();
  // Audits the result in a status of the coordinator, if it has changed.
  absl::Status Claimed(const v1::ClusterStatus& status);
  // Why the team is not finished. Empty if it is.
  std::string Unfinished(const v1::ClusterStatus& status) const;

 private:
  bool InOneEpoch() const;

  const TeamTrial& trial_;
  std::map<std::string, size_t> numbers_;
  v1::TeamRecord record_;
  // For each agent, in the order of the roster: its record of the epoch, and its worker's records.
  std::vector<v1::TeamSeatRecord> seats_;
  std::vector<runtime::Records> stores_;
  bool stored_ = false;
  // The last result that was checked, without its counts.
  std::string checked_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_TEAM_CHECKER_H_
