// What the party at the other end of a stream may send and be sent.

#ifndef EVENKEEL_RUNTIME_NET_GATE_H_
#define EVENKEEL_RUNTIME_NET_GATE_H_

#include <string>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

// What one direction of a stream carries.
enum class Traffic {
  // From agents to their neighbours.
  kPeerMessages,
  // From agents to the coordinator.
  kReports,
  // From the coordinator to agents.
  kDirectives,
  // The way back from a neighbour, which only greets.
  kNone,
};

// Not thread-safe.
class Gate {
 public:
  Gate(Identity party, Traffic inbound) : party_(std::move(party)), inbound_(inbound) {}

  // Whether the party has the role for such a stream at all.
  absl::Status CheckRole() const;
  // Any error ends the stream, and nothing of the batch counts.
  absl::Status Check(const v1::Batch& batch);
  bool SpeaksFor(const std::string& name);

 private:
  absl::Status Check(const v1::Envelope& envelope);

  Identity party_;
  Traffic inbound_;
  // Each look-up in a certificate takes a digest.
  absl::flat_hash_set<std::string> proven_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_GATE_H_
