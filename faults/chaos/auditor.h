// Checks a real cluster against the project's promises from outside, by its stores, its setpoints
// and its status. It feeds the same audits (faults/audits/) as the simulator's Checker does.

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
#include "faults/chaos/rotating_log.h"
#include "faults/chaos/setpoint_feed.h"
#include "faults/chaos/testbed.h"

namespace evenkeel::chaos {

// A broken promise is added to violations(). An error that a method returns is instead a failure of
// the test's own environment, such as a file that cannot be copied.
class Auditor {
 public:
  // `input` must have been read as Reading::kCluster, and must outlive the auditor.
  Auditor(const problems::Input& input, std::filesystem::path folder);

  // Makes the named pipes to which the agent processes write their setpoints.
  absl::Status Listen(const launch::Layout& layout);

  // Audits the setpoints that have been published since the last call.
  void AuditSetpoints();
  // Suspends every process while it copies the stores, and then audits the copies.
  absl::Status AuditStores(std::vector<TestbedNode>& nodes);
  // Checks the result that the coordinator claims, if it is final and differs from the last one.
  void AuditClaim(const v1::ClusterStatus& status);

  void Killed(const TestbedNode& node);
  void SwitchedOff(const TestbedNode& node);
  void Rebalanced() { setpoints_.Rebalanced(); }
  void AddViolation(absl::string_view message) { violations_.emplace_back(message); }

  // Whether the status certifies a plan of exactly these agents, and their setpoints follow it.
  bool Certified(const v1::ClusterStatus& status, const std::set<std::string>& agents) const;

  const std::vector<std::string>& violations() const { return violations_; }
  const faults::LedgerAudit& ledger() const { return ledger_; }
  v1::ChaosReport::Audits counts() const;

 private:
  // Records an error as a violation, and returns whether there was none.
  bool Holds(const absl::Status& audit);
  absl::Status CopyStores(const std::vector<TestbedNode>& nodes) const;
  absl::Status ReadCopy(TestbedNode& node);
  std::filesystem::path CopyOf(const TestbedNode& node) const;

  const std::filesystem::path folder_;
  SetpointFeed feed_;
  RotatingLog published_;
  faults::LedgerAudit ledger_;
  faults::SetpointAudit setpoints_;
  faults::ResultAudit results_;
  // The nodes whose store has been seen with records, so that its absence is a violation.
  std::set<std::string> stored_;
  std::string last_claim_;
  bool setpoints_hold_ = true;
  std::vector<std::string> violations_;
  v1::ChaosReport::Audits counts_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_AUDITOR_H_
