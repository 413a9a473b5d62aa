// The session table of an allocation. It adds to Sessions all that depends on the ledger: who may
// take over a member's name, and which reports speak for a member.

#ifndef EVENKEEL_COORDINATOR_SESSIONS_MEMBER_SESSIONS_H_
#define EVENKEEL_COORDINATOR_SESSIONS_MEMBER_SESSIONS_H_

#include <cstdint>

#include "coordinator/ledger/books.h"
#include "coordinator/sessions/sessions.h"
#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

// No report in it is of an earlier horizon than the books.
class MemberSessions : public Sessions {
 public:
  // `books` must outlive it. All members count as heard at `now`, since an earlier coordinator
  // process may have renewed their leases until then.
  MemberSessions(const Books& books, uint64_t own_session, runtime::Time now);

  // Calls Sessions::Receive with the rule that protects the holding under the sender's name. The
  // report has passed ValidReport.
  Verdict Receive(const v1::Envelope& envelope, runtime::Time now);
  // Moves all reports to the books' horizon. Call it after Books::MoveTo.
  void FollowHorizon();

  // The member's last report, or null unless that is from its incarnation and about this ledger.
  const v1::Report* ReportOf(const Member& member) const;
  // The same, but also null if the member is silent or the report's echo is old. An old echo means
  // that the member does not hear us, or that the report was long under way.
  const v1::Report* Present(const Member& member, runtime::Time now) const;
  // Whether a present neighbour still hears the member, which is then running even if its own link
  // to the coordinator is down.
  bool HeardByNeighbour(const Member& member, runtime::Time now) const;

 private:
  Takeover TakeoverFor(const v1::Envelope& envelope, runtime::Time now) const;

  const Books& books_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SESSIONS_MEMBER_SESSIONS_H_
