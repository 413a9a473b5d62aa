// Checks the promise "honest": compares what a cluster claims about its plan with the plan itself,
// and with the answer of `solve` for the same agents.

#ifndef EVENKEEL_FAULTS_AUDITS_RESULT_AUDIT_H_
#define EVENKEEL_FAULTS_AUDITS_RESULT_AUDIT_H_

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "evenkeel/v1/control.pb.h"
#include "problems/input.h"
#include "solver/allocation/solve.h"

namespace evenkeel::faults {

class ResultAudit {
 public:
  // `input` is a Reading::kCluster, and must outlive the audit. `rolls` says that it is one
  // horizon of a cluster whose horizon rolls.
  explicit ResultAudit(const problems::Input& input, bool rolls = false)
      : input_(input), rolls_(rolls) {}

  // An error if the status is `optimal`, `near_optimal` or `shortfall`, and what it says is not
  // true of the agents that it lists. Any other status claims nothing, and passes.
  absl::Status Check(const v1::ClusterStatus& status);

 private:
  // The best plan of those agents for that total. The pointer is valid until the next call.
  absl::StatusOr<const math::Solution*> Best(const std::vector<int>& agents,
                                             const std::vector<double>& total);

  const problems::Input& input_;
  bool rolls_;
  // Caches Best, since a cluster repeats its claims.
  std::map<std::pair<std::vector<int>, std::vector<double>>, math::Solution> solved_;
};

// The agent's device as it bids on a cluster, where a fallback may narrow it.
absl::StatusOr<math::Device> AsItBids(const problems::Input& input, int agent, bool rolls = false);

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_RESULT_AUDIT_H_
