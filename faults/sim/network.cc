#include "faults/sim/network.h"

#include <utility>

namespace evenkeel::sim {
namespace {

// In seconds. The latency is random, so messages overtake each other even without faults.
constexpr double kLeastLatency = 0.0002;
constexpr double kMostLatency = 0.001;

}  // namespace

void Network::Begin(const v1::Fault& fault, std::vector<bool> targets) {
  conditions_.push_back({&fault, std::move(targets)});
}

void Network::End(const v1::Fault& fault) {
  std::erase_if(conditions_, [&](const Condition& condition) { return condition.fault == &fault; });
}

absl::InlinedVector<runtime::Duration, 2> Network::Carry(int from, int to,
                                                         math::Random& random) const {
  int copies = 1;
  double longest = kMostLatency;
  for (const auto& [fault, targets] : conditions_) {
    const bool everyone = fault->agents().empty() && !fault->coordinator();
    const bool meets = everyone || targets[from] || targets[to];
    switch (fault->kind()) {
      case v1::Fault::KIND_PARTITION:
        if (targets[from] != targets[to]) return {};
        break;
      case v1::Fault::KIND_ONE_WAY:
        if (targets[from] && !targets[to]) return {};
        break;
      case v1::Fault::KIND_LOSS:
        if (meets && random.Chance(fault->rate())) return {};
        break;
      case v1::Fault::KIND_REPEAT:
        if (meets && random.Chance(fault->rate())) copies = 2;
        break;
      default:
        if (meets) longest += fault->delay();
    }
  }
  absl::InlinedVector<runtime::Duration, 2> delays;
  for (int copy = 0; copy < copies; ++copy) {
    delays.push_back(runtime::FromSeconds(random.Uniform(kLeastLatency, longest)));
  }
  return delays;
}

}  // namespace evenkeel::sim
