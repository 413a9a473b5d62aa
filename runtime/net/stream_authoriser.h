// Decides what the party at the other end of a stream may send and be sent. Every envelope passes
// this check before a machine sees it, which is why a machine can trust `envelope.from()`.

#ifndef EVENKEEL_RUNTIME_NET_STREAM_AUTHORISER_H_
#define EVENKEEL_RUNTIME_NET_STREAM_AUTHORISER_H_

#include <string>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

// The kind of envelopes that one direction of a stream carries.
enum class Traffic {
  // From agents to their neighbours.
  kPeerMessages,
  // From agents to the coordinator.
  kReports,
  // From the coordinator to agents.
  kDirectives,
  // The way back from a neighbour, which carries only the empty greeting.
  kNone,
};

// There is one for each open stream. Not thread-safe.
class StreamAuthoriser {
 public:
  // `party` is who is at the other end, and `inbound` is what it may send.
  StreamAuthoriser(Identity party, Traffic inbound) : party_(std::move(party)), inbound_(inbound) {}

  // Returns PermissionDenied unless the party has the role that such a stream requires.
  absl::Status CheckRole() const;
  // Checks the batch's format and size, and each envelope's kind and sender. After an error the
  // caller must discard the whole batch and end the stream.
  absl::Status Check(const v1::Batch& batch);
  // Whether the party may send and receive as `name`, which is an agent's or the coordinator's.
  bool SpeaksFor(const std::string& name);

 private:
  absl::Status Check(const v1::Envelope& envelope);

  Identity party_;
  Traffic inbound_;
  // The names that the party was found to hold. They are cached because each look-up in a
  // certificate computes a SHA-256.
  absl::flat_hash_set<std::string> proven_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_STREAM_AUTHORISER_H_
