// Which process speaks for each name, and what it said last. None of it is stored.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_

#include <cstdint>
#include <map>
#include <string>

#include "coordinator/ledger/books.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

struct Attendee {
  // Of the last report. Zero before the first.
  uint64_t session = 0;
  uint64_t incarnation = 0;
  v1::Report report;
  runtime::Time heard = runtime::kLongAgo;
  bool disconnected = false;
  // Another process that claims the name, and since when.
  uint64_t rival = 0;
  runtime::Time rival_since = runtime::kLongAgo;
  // What its process last complained of.
  std::string trouble;
  runtime::Time trouble_at = runtime::kLongAgo;
};

class Attendance {
 public:
  enum class Verdict { kSpeaks, kWaits, kDuplicate, kOvertaken };

  // `books` must outlive it. Members count as heard at `now`, since their leases may be that new.
  Attendance(const Books& books, uint64_t session, runtime::Time now)
      : books_(books), session_(session), since_(now) {}

  // Takes the report if its sender speaks for the name. A newcomer first has to echo our clock,
  // which no delayed message of a dead process can do, and then to outlast the incumbent.
  Verdict Receive(const v1::Envelope& envelope, runtime::Time now);
  void NoteTrouble(const v1::Envelope& envelope, runtime::Time now);
  void Disconnected(const std::string& name, uint64_t session);
  // After a stall of the coordinator itself, during which nobody could be heard.
  void Restart(runtime::Time now) { since_ = now; }
  // After a release. No report from before `now` is fresh any more, or one that was under way
  // could admit the released incarnation again.
  void Forget(const std::string& name, runtime::Time now);

  // After the books have moved on.
  void FollowHorizon();

  // Whether the report shows that its sender was alive a moment ago.
  bool Fresh(const v1::Envelope& envelope, runtime::Time now) const;

  const std::map<std::string, Attendee>& all() const { return attendees_; }
  const Attendee* Find(const std::string& name) const;
  // The member's last report on this ledger, if there is one.
  const v1::Report* ReportOf(const Member& member) const;
  // The same, unless the member is silent, does not hear us, or wrote the report long ago.
  const v1::Report* Present(const Member& member, runtime::Time now) const;
  runtime::Duration Silence(const std::string& name, runtime::Time now) const;
  bool Silent(const std::string& name, runtime::Time now) const;
  // Empty unless the name's process has complained lately.
  std::string Trouble(const std::string& name, runtime::Time now) const;
  bool HeardByNeighbour(const Member& member, runtime::Time now) const;

  // Of all agents' processes that have reported.
  const v1::Counts& counts() const { return counts_; }

 private:
  bool Vacant(const v1::Envelope& envelope, runtime::Time now) const;
  void Take(const v1::Envelope& envelope, Attendee& attendee, runtime::Time now);
  runtime::Duration silence() const { return runtime::Timing(books_.terms()).silence; }

  const Books& books_;
  uint64_t session_;
  runtime::Time since_;
  runtime::Time forgot_at_ = runtime::kLongAgo;
  std::map<std::string, Attendee> attendees_;
  v1::Counts counts_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_
