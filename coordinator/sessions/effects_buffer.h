// Collects the messages and log lines that a coordinator produces while it handles events, until
// its next Advance hands them to the host. Both coordinators send everything through it.

#ifndef EVENKEEL_COORDINATOR_SESSIONS_EFFECTS_BUFFER_H_
#define EVENKEEL_COORDINATOR_SESSIONS_EFFECTS_BUFFER_H_

#include <cstdint>
#include <string>
#include <vector>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// The methods that queue a message return its body for the caller to fill in before the next Flush.
class EffectsBuffer {
 public:
  // `incarnation` is the id of the ledger or the team, and `session` that of this process.
  EffectsBuffer(uint64_t incarnation, uint64_t session)
      : incarnation_(incarnation), session_(session) {}

  // An envelope that says only who sends it.
  v1::Envelope Header() const;

  // Queues a directive to one session of an agent. It carries `now` for the agent to echo, and
  // `echo`, the clock of the agent's last report, which renews the agent's lease.
  v1::Directive& SendDirective(const std::string& to, uint64_t to_session, int64_t echo,
                               runtime::Time now);
  // Queues a directive in answer to the report in `envelope`, whoever sent that.
  v1::Directive& Reply(const v1::Envelope& envelope, runtime::Time now);
  // Queues a message from a team's aggregator. Its envelope leaves the incarnation out, since
  // Work.tag stands for the team in fewer bytes.
  v1::Work& SendWork(const std::string& to, uint64_t to_session);

  std::vector<runtime::LogLine>& log() { return log_; }

  // Appends the queued messages and log lines to `effects`, each in the order of their queueing.
  void Flush(runtime::Effects& effects);
  // Adds the number and the size of all messages that have been flushed.
  void AddTraffic(v1::Counts& counts) const;

 private:
  v1::Envelope& Queue(const std::string& to, uint64_t to_session);

  const uint64_t incarnation_;
  const uint64_t session_;
  std::vector<runtime::Outgoing> sends_;
  std::vector<runtime::LogLine> log_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SESSIONS_EFFECTS_BUFFER_H_
