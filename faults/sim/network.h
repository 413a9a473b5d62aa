// The simulated network: what becomes of each message under the faults that are in force.

#ifndef EVENKEEL_FAULTS_SIM_NETWORK_H_
#define EVENKEEL_FAULTS_SIM_NETWORK_H_

#include <vector>

#include "absl/container/inlined_vector.h"
#include "evenkeel/v1/faults.pb.h"
#include "runtime/machine/time.h"
#include "solver/random.h"

namespace evenkeel::sim {

class Network {
 public:
  // `targets` says for each node whether the fault names it. `fault` must last until it ends.
  void Begin(const v1::Fault& fault, std::vector<bool> targets);
  void End(const v1::Fault& fault);

  // The delay of each copy that arrives.
  absl::InlinedVector<runtime::Duration, 2> Carry(int from, int to, math::Random& random) const;

 private:
  struct Condition {
    const v1::Fault* fault;
    std::vector<bool> targets;
  };

  std::vector<Condition> conditions_;
};

}  // namespace evenkeel::sim

#endif  // EVENKEEL_FAULTS_SIM_NETWORK_H_
