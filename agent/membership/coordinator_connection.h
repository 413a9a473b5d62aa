// An agent's side of its conversation with the coordinator: which directives are current, and when
// the next report is due. The agents of a team use it too.
//
// The agent sends reports, and the coordinator sends directives. Each carries the sender's clock,
// and echoes the newest reading that the sender has of the receiver's. An echo proves that a
// message was written after that reading, without the two clocks ever being compared.

#ifndef EVENKEEL_AGENT_MEMBERSHIP_COORDINATOR_CONNECTION_H_
#define EVENKEEL_AGENT_MEMBERSHIP_COORDINATOR_CONNECTION_H_

#include <cstdint>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::agent {

class CoordinatorConnection {
 public:
  // Takes the header of a directive. Returns false, with nothing changed, if a newer directive has
  // overtaken it, or if it echoes a time that has not come yet.
  bool Receive(const v1::Envelope& envelope, runtime::Time now);
  // The ledger of the coordinator that was heard last, or zero.
  uint64_t ledger() const { return ledger_; }
  // When the agent sent the newest report that the coordinator is known to have received.
  runtime::Time heard_since() const { return echo_; }

  // Brings the next report forward, for news that somebody may be waiting for.
  void ReportSoon() { news_ = true; }
  // Brings it forward by less, for steady progress.
  void ReportProgress() { progress_ = true; }
  runtime::Time NextReport(const runtime::Timing& timing) const;
  // Fills in the receiver's session and the clocks, and counts the report as sent.
  void PrepareReport(v1::Envelope& envelope, runtime::Time now);

 private:
  // These five are from the newest directive.
  uint64_t ledger_ = 0;
  uint64_t session_ = 0;
  int64_t clock_ = 0;
  runtime::Time echo_ = runtime::kLongAgo;
  bool member_ = false;

  runtime::Time sent_ = runtime::kLongAgo;
  bool news_ = false;
  bool progress_ = false;
  // A coordinator's new session ignores the agent until that has echoed its clock.
  bool echo_owed_ = false;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_MEMBERSHIP_COORDINATOR_CONNECTION_H_
