// Checks the promise "honest": holds what a cluster claims against the answer of `solve`.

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
  // `input` is a Reading::kCluster, and must outlive the audit. With `rolls` it is one horizon of
  // many.
  explicit ResultAudit(const problems::Input& input, bool rolls = false)
      : input_(input), rolls_(rolls) {}

  // An error if the status is `optimal` or `shortfall`, and that is not true of the agents that it
  // lists.
  absl::Status Check(const v1::ClusterStatus& status);

 private:
  // The best plan of those agents for that total.
  absl::StatusOr<const math::Solution*> Best(const std::vector<int>& agents,
                                             const std::vector<double>& total);

  const problems::Input& input_;
  bool rolls_;
  std::map<std::pair<std::vector<int>, std::vector<double>>, math::Solution> solved_;
};

// The agent's device as it bids on a cluster, where a fallback may narrow it.
absl::StatusOr<math::Device> AsItBids(const problems::Input& input, int agent, bool rolls = false);

// The true cost of x, which the device can follow.
double CostOf(const math::Device& device, const math::Market& market, std::span<const double> x);

}  // namespace evenkeel::faults

#endif  // EVENKEEL_FAULTS_AUDITS_RESULT_AUDIT_H_
