// The simulated network. It decides for each message whether it is lost, repeated or delayed under
// the faults that are in force.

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
  // Puts a network fault in force. `targets` says for each node whether the fault names it. `fault`
  // must stay alive until End.
  void Begin(const v1::Fault& fault, std::vector<bool> targets);
  void End(const v1::Fault& fault);

  // Draws the fate of one message between two nodes. Returns the delay of each copy that arrives,
  // and so nothing if the message is lost.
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
