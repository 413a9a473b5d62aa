// Holds a cluster to its promises from outside: by its stores, its setpoints and its status.

#ifndef EVENKEEL_FAULTS_CHAOS_AUDITOR_H_
#define EVENKEEL_FAULTS_CHAOS_AUDITOR_H_

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/chaos.pb.h"
#include "faults/audits/ledger_audit.h"
#include "faults/audits/result_audit.h"
#include "faults/audits/setpoint_audit.h"
#include "faults/chaos/journal.h"
#include "faults/chaos/setpoint_feed.h"
#include "faults/chaos/testbed.h"

namespace evenkeel::chaos {

// A broken promise goes to `violations`. An error that is returned is one of the surroundings.
class Auditor {
 public:
  // `input` is a Reading::kCluster, and must outlive the auditor.
  Auditor(const problems::Input& input, std::filesystem::path folder);

  // Makes the processes' pipes.
  absl::Status Listen(const launch::Layout& layout);

  // Takes all that was published so far.
  void AuditSetpoints();
  // Stops every process while it copies the stores, and then audits the copies.
  absl::Status AuditStores(std::vector<Subject>& subjects);
  void AuditClaim(const v1::ClusterStatus& status);

  void Killed(const Subject& subject);
  void SwitchedOff(const Subject& subject);
  void Rebalanced() { setpoints_.Rebalanced(); }
  void Violate(absl::string_view message) { violations_.emplace_back(message); }

  // Whether the status certifies a plan of exactly these agents, and their devices follow it.
  bool Certified(const v1::ClusterStatus& status, const std::set<std::string>& agents) const;

  const std::vector<std::string>& violations() const { return violations_; }
  const faults::LedgerAudit& ledger() const { return ledger_; }
  v1::ChaosReport::Audits counts() const;

 private:
  bool Holds(const absl::Status& audit);
  absl::Status CopyStores(const std::vector<Subject>& subjects) const;
  absl::Status ReadCopy(Subject& subject);
  std::filesystem::path CopyOf(const Subject& subject) const;

  const std::filesystem::path folder_;
  SetpointFeed feed_;
  Journal published_;
  faults::LedgerAudit ledger_;
  faults::SetpointAudit setpoints_;
  faults::ResultAudit results_;
  // The subjects whose store was last seen with records.
  std::set<std::string> stored_;
  std::string last_claim_;
  bool setpoints_hold_ = true;
  std::vector<std::string> violations_;
  v1::ChaosReport::Audits counts_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_AUDITOR_H_
