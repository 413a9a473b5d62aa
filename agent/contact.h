// An agent's line to the coordinator: when to report, which directives are current, and the lease.

#ifndef EVENKEEL_AGENT_CONTACT_H_
#define EVENKEEL_AGENT_CONTACT_H_

#include <cstdint>

#include "runtime/machine/machine.h"

namespace evenkeel::agent {

class Contact {
 public:
  // False for a directive that a newer one has overtaken.
  bool Hear(const v1::Envelope& envelope, runtime::Time now);
  // The ledger of the coordinator that was heard last, or zero.
  uint64_t ledger() const { return ledger_; }
  // The coordinator has heard the agent since this time.
  runtime::Time heard_since() const { return echo_; }

  // The next report is to go out soon.
  void NoteNews() { news_ = true; }
  // The same, but it may wait a little.
  void NoteProgress() { progress_ = true; }
  runtime::Time NextReport(const runtime::Timing& timing) const;
  // Fills in the clocks, and counts the report as sent.
  void Send(v1::Envelope& envelope, runtime::Time now);

 private:
  uint64_t ledger_ = 0;
  uint64_t session_ = 0;
  int64_t clock_ = 0;
  runtime::Time echo_ = runtime::kLongAgo;
  runtime::Time sent_ = runtime::kLongAgo;
  bool member_ = false;
  bool news_ = false;
  bool progress_ = false;
  // The coordinator waits for its own clock to be echoed.
  bool challenged_ = false;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_CONTACT_H_
