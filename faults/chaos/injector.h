// Carries out a fault plan on a Testbed of real processes. It also acts as the operator, who
// releases the agents that are switched off.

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

// The state that each process should be in is derived from all the faults that are under way, so
// faults may overlap freely. An Aborted error means that a process ended by itself or would not
// start again.
class Injector {
 public:
  // All three arguments must outlive the injector.
  Injector(const v1::FaultPlan& plan, Testbed& testbed, Auditor& auditor);

  // Begins or ends one fault.
  absl::Status Apply(const faults::FaultEvent& event);
  // Starts, pauses and resumes processes, and sets the network's rules, as the faults under way
  // require. The first call starts the cluster.
  absl::Status Reconcile();
  // Takes each pending release a step further. The stores must have been audited since the
  // coordinator gave `status`.
  absl::Status Operate(const v1::ClusterStatus& status, net::OperatorClient& client);

  // Whether no fault is under way. A release counts until the coordinator has removed its agents.
  bool calm() const;
  // Returns the agents whose process is meant to be running.
  std::set<std::string> Running() const;

 private:
  bool Under(v1::Fault::Kind kind, const TestbedNode& node) const;
  bool HeldDown(size_t index) const;
  absl::Status KillNode(const v1::Fault& fault, size_t index);
  absl::Status LoseStore(TestbedNode& node);

  Testbed& testbed_;
  Auditor& auditor_;
  std::vector<TestbedNode>& nodes_;
  // The faults that are under way. A join is listed until it begins, since it keeps its agents down
  // till then. A release without a duration stays listed for ever.
  FaultList active_;
  // The nodes whose release the coordinator has not completed.
  std::set<size_t> leaving_;
  int stores_lost_ = 0;
};

// Whether the fault ends its targets' processes.
bool Kills(const v1::Fault& fault);

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_INJECTOR_H_
