#include "coordinator/team/team_sessions.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kLongestTeamAddress = 1000;
// The team moves past any epoch that is reported. This limit leaves room for more epochs than it
// could ever open, so that the number cannot wrap around.
constexpr uint32_t kHighestReportedEpoch = std::numeric_limits<uint32_t>::max() / 2;

absl::Status CheckTeamReport(const v1::Report& report, const problems::TeamKind& kind) {
  if (report.team().kind() != kind.name) {
    return absl::FailedPreconditionError(
        absl::StrCat("its input is not for this cluster's problem, a ", kind.name));
  }
  if (report.address().size() > kLongestTeamAddress ||
      report.team().epoch() > kHighestReportedEpoch) {
    return absl::InvalidArgumentError("its report is malformed");
  }
  return absl::OkStatus();
}

}  // namespace

TeamSessions::TeamSessions(TeamMembers& members, uint64_t own_session,
                           const runtime::Timing& timing)
    : members_(members), table_(own_session, timing) {
  AddNewMembers();
}

void TeamSessions::AddNewMembers() {
  for (int agent = static_cast<int>(entries_.size()); agent < members_.config().size(); ++agent) {
    entries_.push_back(&table_.Add(members_.config().name(agent)));
  }
}

absl::StatusOr<std::optional<int>> TeamSessions::Receive(const v1::Envelope& envelope,
                                                         runtime::Time now) {
  EK_RETURN_IF_ERROR(CheckTeamReport(envelope.report(), members_.kind()));
  if (!members_.config().Find(envelope.from())) {
    // Admission restarts everyone's work, so a delayed message of a dead process must not cause it.
    if (!table_.Fresh(envelope, now)) return std::nullopt;
    EK_RETURN_IF_ERROR(members_.Admit(envelope.from()));
    AddNewMembers();
  }
  const int agent = members_.config().numbers.at(envelope.from());
  const Sessions::Verdict verdict = table_.Receive(envelope, Sessions::Takeover::kWhenVacant, now);
  if (verdict == Sessions::Verdict::kPending) return std::nullopt;
  if (verdict == Sessions::Verdict::kDuplicate) {
    return absl::AlreadyExistsError(Sessions::kDuplicateRefusal);
  }
  // An outdated report changes nothing, but its sender does speak for the name.
  if (verdict == Sessions::Verdict::kAccepted) members_.Update(agent, envelope);
  return agent;
}

void TeamSessions::NoteTrouble(const v1::Envelope& envelope, runtime::Time now) {
  if (members_.config().Find(envelope.from())) table_.NoteTrouble(envelope, now);
}

std::optional<int> TeamSessions::Sender(const v1::Envelope& envelope) const {
  const std::optional<int> agent = members_.config().Find(envelope.from());
  const bool speaks =
      agent && envelope.session() != 0 && entry(*agent).session == envelope.session();
  return speaks ? agent : std::nullopt;
}

bool TeamSessions::InEpoch(int agent) const {
  const v1::TeamReport& state = entry(agent).report.team();
  return state.briefed() && state.team() == members_.id() && state.epoch() == members_.epoch();
}

bool TeamSessions::AllHeard() const {
  return std::ranges::all_of(entries_,
                             [](const Sessions::Entry* one) { return one->session != 0; });
}

}  // namespace evenkeel::coordinator
