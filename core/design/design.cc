#include "core/design/design.h"

namespace evenkeel::design {

absl::StatusOr<GroupSampler> MakeSampler(const Graph& graph, int tau, const Rule& rule,
                                         std::span<const Constants> agents,
                                         const Options& /*options*/) {
  if (rule.kind != Rule::Kind::kPower) {
    return absl::InvalidArgumentError("this version has no semidefinite designs");
  }
  return GroupSampler::ByWeight(graph, tau, PowerWeights(Floored(agents), rule.power));
}

}  // namespace evenkeel::design
