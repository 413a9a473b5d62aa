// Who an agent is, as its messages say.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_IDENTITY_H_
#define EVENKEEL_AGENT_MEMBERSHIP_IDENTITY_H_

#include <cstdint>
#include <string>

#include "evenkeel/v1/protocol.pb.h"
#include "solver/random.h"

namespace evenkeel::agent {

// Draws a session, an incarnation or a clearing's rank. It is never zero, which means "none".
inline uint64_t DrawId(math::Random& random) { return random.Bits() | 1; }

struct AgentIdentity {
  std::string name;
  // Where its neighbours reach it.
  std::string address;
  // Identifies this start of the process.
  uint64_t session = 0;
  // Identifies this membership. It survives a restart, and is drawn anew when the agent has lost
  // its store or has been released.
  uint64_t incarnation = 0;

  // An envelope that has the sender's fields filled in.
  v1::Envelope Header() const {
    v1::Envelope envelope;
    envelope.set_from(name);
    envelope.set_incarnation(incarnation);
    envelope.set_session(session);
    return envelope;
  }
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_IDENTITY_H_
