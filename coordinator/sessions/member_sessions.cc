#include "coordinator/sessions/member_sessions.h"

#include <algorithm>

#include "coordinator/sessions/reports.h"

namespace evenkeel::coordinator {

MemberSessions::MemberSessions(const Books& books, uint64_t own_session, runtime::Time now)
    : Sessions(own_session, books.timing()), books_(books) {
  RestartSilences(now);
}

Sessions::Verdict MemberSessions::Receive(const v1::Envelope& envelope, runtime::Time now) {
  const Verdict verdict = Sessions::Receive(envelope, TakeoverFor(envelope, now), now);
  if (verdict == Verdict::kAccepted) {
    MoveReport(books_.first_period(), MutableReport(envelope.from()));
  }
  return verdict;
}

Sessions::Takeover MemberSessions::TakeoverFor(const v1::Envelope& envelope,
                                               runtime::Time now) const {
  const Member* member = books_.Current(envelope.from());
  if (member == nullptr || member->incarnation() == envelope.incarnation()) {
    return Takeover::kWhenVacant;
  }
  // Another store would inherit the member's holding, so the member's own process must be gone.
  return HeardByNeighbour(*member, now) ? Takeover::kNever : Takeover::kWhenSilent;
}

void MemberSessions::FollowHorizon() {
  for (const auto& [name, entry] : all()) MoveReport(books_.first_period(), MutableReport(name));
}

const v1::Report* MemberSessions::ReportOf(const Member& member) const {
  const Entry* entry = Find(member.name());
  const bool its_own = entry != nullptr && entry->incarnation == member.incarnation() &&
                       entry->report.ledger() == books_.ledger().id();
  return its_own ? &entry->report : nullptr;
}

const v1::Report* MemberSessions::Present(const Member& member, runtime::Time now) const {
  const v1::Report* report = Silent(member.name(), now) ? nullptr : ReportOf(member);
  const bool recent =
      report != nullptr && runtime::Time(report->echo()) > now - 2 * books_.timing().silence;
  return recent ? report : nullptr;
}

bool MemberSessions::HeardByNeighbour(const Member& member, runtime::Time now) const {
  return std::ranges::any_of(books_.EdgesOf(member.incarnation()), [&](uint64_t edge) {
    const Member& other = books_.OtherEnd(edge, member.incarnation());
    const v1::Report* report = Present(other, now);
    if (report == nullptr || books_.edges().at(edge).closing()) return false;
    // A neighbour that lacks its newest assignment may not know the edge, so it is no witness.
    const auto& silent = report->silent_neighbours();
    return report->version() == other.version() && report->trouble().empty() &&
           std::find(silent.begin(), silent.end(), member.name()) == silent.end();
  });
}

}  // namespace evenkeel::coordinator
