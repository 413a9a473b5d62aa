#include "coordinator/membership/attendance.h"

#include <algorithm>

#include "coordinator/status/reports.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kMostAttendees = 1 << 20;
constexpr size_t kLongestTrouble = 1000;

}  // namespace

Attendance::Verdict Attendance::Receive(const v1::Envelope& envelope, runtime::Time now) {
  auto found = attendees_.find(envelope.from());
  if (found != attendees_.end() && found->second.session == envelope.session()) {
    if (envelope.report().clock() < found->second.report.clock()) return Verdict::kOvertaken;
    Take(envelope, found->second, now);
    return Verdict::kSpeaks;
  }
  if (!Fresh(envelope, now) || attendees_.size() >= kMostAttendees) return Verdict::kWaits;
  const bool vacant = Vacant(envelope, now);
  Attendee& attendee = attendees_[envelope.from()];
  if (vacant) {
    attendee = {};
    Take(envelope, attendee, now);
    return Verdict::kSpeaks;
  }
  if (std::exchange(attendee.rival, envelope.session()) != envelope.session()) {
    attendee.rival_since = now;
  }
  // An incumbent that echoes a later time was alive together with the rival.
  const bool both_alive =
      attendee.session != 0 && runtime::Time(attendee.report.echo()) > attendee.rival_since;
  return both_alive ? Verdict::kDuplicate : Verdict::kWaits;
}

bool Attendance::Vacant(const v1::Envelope& envelope, runtime::Time now) const {
  const Attendee* attendee = Find(envelope.from());
  const bool claimed = attendee != nullptr && attendee->session != 0;
  const Member* member = books_.Current(envelope.from());
  if (member == nullptr || member->incarnation() == envelope.incarnation()) {
    return !claimed || Silent(envelope.from(), now);
  }
  return Silent(envelope.from(), now) && !HeardByNeighbour(*member, now);
}

void Attendance::Take(const v1::Envelope& envelope, Attendee& attendee, runtime::Time now) {
  const v1::Counts& before = attendee.report.counts();
  const v1::Counts& after = envelope.report().counts();
  const auto plus = [](int64_t sum, int64_t from, int64_t to) {
    return runtime::WrappingSum(sum, runtime::WrappingDifference(to, from));
  };
  counts_.set_steps(plus(counts_.steps(), before.steps(), after.steps()));
  counts_.set_sweeps(plus(counts_.sweeps(), before.sweeps(), after.sweeps()));
  counts_.set_messages(plus(counts_.messages(), before.messages(), after.messages()));
  counts_.set_bytes(plus(counts_.bytes(), before.bytes(), after.bytes()));
  attendee.session = envelope.session();
  attendee.incarnation = envelope.incarnation();
  attendee.report = envelope.report();
  MoveReport(books_.first_period(), attendee.report);
  if (envelope.to_session() != session_) attendee.report.clear_echo();
  attendee.heard = now;
  attendee.disconnected = false;
  attendee.trouble_at = runtime::kLongAgo;
}

void Attendance::NoteTrouble(const v1::Envelope& envelope, runtime::Time now) {
  if (attendees_.size() >= kMostAttendees || envelope.trouble().size() > kLongestTrouble) return;
  Attendee& attendee = attendees_[envelope.from()];
  attendee.trouble = envelope.trouble();
  attendee.trouble_at = now;
}

void Attendance::Disconnected(const std::string& name, uint64_t session) {
  const auto found = attendees_.find(name);
  if (found == attendees_.end() || found->second.session != session) return;
  found->second.disconnected = true;
  found->second.trouble_at = runtime::kLongAgo;
}

void Attendance::Forget(const std::string& name, runtime::Time now) {
  if (attendees_.erase(name) > 0) forgot_at_ = now;
}

void Attendance::FollowHorizon() {
  for (auto& [name, attendee] : attendees_) MoveReport(books_.first_period(), attendee.report);
}

bool Attendance::Fresh(const v1::Envelope& envelope, runtime::Time now) const {
  return envelope.to_session() == session_ &&
         runtime::Time(envelope.report().echo()) > std::max(now - silence(), forgot_at_);
}

const Attendee* Attendance::Find(const std::string& name) const {
  const auto found = attendees_.find(name);
  return found == attendees_.end() ? nullptr : &found->second;
}

const v1::Report* Attendance::ReportOf(const Member& member) const {
  const Attendee* attendee = Find(member.name());
  const bool its = attendee != nullptr && attendee->incarnation == member.incarnation() &&
                   attendee->report.ledger() == books_.ledger().id();
  return its ? &attendee->report : nullptr;
}

const v1::Report* Attendance::Present(const Member& member, runtime::Time now) const {
  const v1::Report* report = Silent(member.name(), now) ? nullptr : ReportOf(member);
  return report != nullptr && runtime::Time(report->echo()) > now - 2 * silence() ? report
                                                                                  : nullptr;
}

runtime::Duration Attendance::Silence(const std::string& name, runtime::Time now) const {
  const Attendee* attendee = Find(name);
  return now - std::max(since_, attendee == nullptr ? runtime::kLongAgo : attendee->heard);
}

bool Attendance::Silent(const std::string& name, runtime::Time now) const {
  const Attendee* attendee = Find(name);
  return (attendee != nullptr && attendee->disconnected) || Silence(name, now) >= silence();
}

std::string Attendance::Trouble(const std::string& name, runtime::Time now) const {
  const Attendee* attendee = Find(name);
  return attendee != nullptr && now - attendee->trouble_at < silence() ? attendee->trouble : "";
}

bool Attendance::HeardByNeighbour(const Member& member, runtime::Time now) const {
  return std::ranges::any_of(books_.EdgesOf(member.incarnation()), [&](uint64_t edge) {
    const Member& other = books_.OtherEnd(edge, member.incarnation());
    const v1::Report* report = Present(other, now);
    if (report == nullptr || books_.edges().at(edge).closing()) return false;
    const auto& silent = report->silent_neighbours();
    return report->version() == other.version() && report->trouble().empty() &&
           std::find(silent.begin(), silent.end(), member.name()) == silent.end();
  });
}

}  // namespace evenkeel::coordinator
