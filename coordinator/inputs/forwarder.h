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
#include "coordinator/membership/attendance.h"

namespace evenkeel::coordinator {

class Forwarder {
 public:
  // The first two must outlive it. `last_ticket` sets this process's tickets apart from others'.
  Forwarder(const Books& books, const Attendance& attendance, uint64_t last_ticket)
      : books_(books), attendance_(attendance), last_ticket_(last_ticket) {}

  // See Coordinator::Forward. `expected` are the agents that are known, but no members.
  void Add(const v1::UpdateRequest& request, const std::vector<std::string>& expected,
           const Coordinator::Answered& done, runtime::Time now);
  // Follows up a report that the attendance has taken.
  void Hear(const v1::Envelope& envelope);
  // Adds the agents that are to get a directive, and says when to call again.
  runtime::Time Advance(runtime::Time now, std::set<std::string>& due);
  void Direct(const std::string& name, const Attendee& attendee, v1::Directive& directive);

 private:
  struct Errand {
    v1::UpdateRequest request;
    Coordinator::Answered done;
    uint64_t ticket = 0;
    runtime::Time deadline;
    runtime::Time next_try = runtime::kLongAgo;
    // The process that it was sent to. No other gets it, since that one may have taken it.
    uint64_t session = 0;
  };

  // Removes the first errand, and then answers it.
  static void Finish(std::deque<Errand>& errands, const absl::StatusOr<v1::UpdateResponse>& answer);

  const Books& books_;
  const Attendance& attendance_;
  uint64_t last_ticket_;
  // By agent.
  std::map<std::string, std::deque<Errand>> errands_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_INPUTS_FORWARDER_H_
