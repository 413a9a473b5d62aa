// Carries faults out on a testbed, and plays the operator who releases agents.

#ifndef EVENKEEL_FAULTS_CHAOS_INJECTOR_H_
#define EVENKEEL_FAULTS_CHAOS_INJECTOR_H_

#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "faults/chaos/auditor.h"
#include "faults/chaos/testbed.h"
#include "faults/plan/fault_plan.h"
#include "runtime/net/operator_client.h"

namespace evenkeel::chaos {

// The state of a process follows from all the faults that are under way, so they overlap freely.
// An Aborted error is a process that would not start again.
class Injector {
 public:
  // All three must outlive it.
  Injector(const v1::FaultPlan& plan, Testbed& testbed, Auditor& auditor);

  absl::Status Apply(const faults::FaultEvent& event);
  // Brings the testbed in line with the faults. The first call starts the cluster.
  absl::Status Reconcile();
  // Takes each release a step further. The stores must have been audited since `status` was given.
  absl::Status Operate(const v1::ClusterStatus& status, net::OperatorClient& client);

  // Whether no fault is under way. A release lasts until the coordinator has let its agents go.
  bool calm() const;
  // The agents whose process is meant to run.
  std::set<std::string> Running() const;

 private:
  bool Under(v1::Fault::Kind kind, const Subject& subject) const;
  bool HeldDown(size_t index) const;
  absl::Status Strike(const v1::Fault& fault, size_t index);
  absl::Status LoseStore(Subject& subject);

  Testbed& testbed_;
  Auditor& auditor_;
  std::vector<Subject>& subjects_;
  // A join is among them until it begins, and a release without a duration for ever after.
  FaultList active_;
  // The subjects whose release is not through.
  std::set<size_t> leaving_;
  int stores_lost_ = 0;
};

// Whether the fault ends its targets' processes.
bool Kills(const v1::Fault& fault);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_INJECTOR_H_
