// Converts a clearing's proof between the solver's struct (solver/allocation/certificate.h) and the
// message in which agents report it to the coordinator.

#ifndef EVENKEEL_RUNTIME_MACHINE_PROOF_H_
#define EVENKEEL_RUNTIME_MACHINE_PROOF_H_

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/amounts.h"
#include "solver/allocation/certificate.h"

namespace evenkeel::runtime {

inline v1::Finding::Proof ProofMessage(const math::Proof& proof) {
  v1::Finding::Proof message;
  Fill(message.mutable_amount(), proof.amount);
  message.set_resolution(proof.resolution);
  message.set_imbalance(proof.violation.imbalance);
  message.set_missed(proof.violation.missed);
  message.set_cost(proof.cost);
  message.set_bound(proof.bound);
  message.set_converged(proof.converged);
  message.set_held(proof.held);
  return message;
}

inline math::Proof ProofOf(const v1::Finding::Proof& message) {
  return {.amount = {message.amount().begin(), message.amount().end()},
          .resolution = message.resolution(),
          .violation = {message.imbalance(), message.missed()},
          .cost = message.cost(),
          .bound = message.bound(),
          .converged = message.converged(),
          .held = message.held()};
}

// Whether the numbers of a received proof are usable. Its bound may be minus infinity, which proves
// nothing, but neither plus infinity nor NaN.
inline bool ValidProof(const v1::Finding::Proof& message) {
  return std::isfinite(message.resolution() + message.imbalance() + message.missed() +
                       message.cost()) &&
         message.bound() < math::kInfinity;
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_PROOF_H_
