// Passes operators' updates on to their agents, one at a time for each, and brings back the
// answers. None of it is stored.

#ifndef EVENKEEL_COORDINATOR_INPUTS_FORWARDER_H_
#define EVENKEEL_COORDINATOR_INPUTS_FORWARDER_H_

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "coordinator/coordinator.h"
#include "coordinator/ledger/books.h"
#include "coordinator/sessions/member_sessions.h"

namespace evenkeel::coordinator {

class Forwarder {
 public:
  // The first two arguments must outlive it. A ticket is the number by which an agent's receipt is
  // matched with its update. `last_ticket` is random, so that a receipt for another coordinator
  // process matches none.
  Forwarder(const Books& books, const MemberSessions& sessions, uint64_t last_ticket)
      : books_(books), sessions_(sessions), last_ticket_(last_ticket) {}

  // See Coordinator::Forward. `expected` are the agents that are waited for, but not members yet.
  void Add(const v1::UpdateRequest& request, const std::vector<std::string>& expected,
           const Coordinator::Answered& done, runtime::Time now);
  // Answers the sender's oldest update, if this accepted report has the receipt for it.
  void Hear(const v1::Envelope& envelope);
  // Fails the updates whose time is up, and adds to `due` the agents whose update is to be sent or
  // repeated. Returns when to call again.
  runtime::Time Advance(runtime::Time now, std::set<std::string>& due);
  // Adds the agent's oldest update, if it has one that may go to this session.
  void FillDirective(const std::string& name, const Sessions::Entry& entry,
                     v1::Directive& directive);

 private:
  struct PendingUpdate {
    v1::UpdateRequest request;
    Coordinator::Answered done;
    uint64_t ticket = 0;
    runtime::Time deadline;
    runtime::Time next_try = runtime::kLongAgo;
    // The session that it was sent to, or zero. No other session gets it, since the first may have
    // applied it already.
    uint64_t session = 0;
  };

  // Removes the oldest update before answering it, since the callback may add another.
  static void Finish(std::deque<PendingUpdate>& queue,
                     const absl::StatusOr<v1::UpdateResponse>& answer);

  const Books& books_;
  const MemberSessions& sessions_;
  uint64_t last_ticket_;
  // Each agent's updates, oldest first.
  std::map<std::string, std::deque<PendingUpdate>> pending_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_FORWARDER_H_
