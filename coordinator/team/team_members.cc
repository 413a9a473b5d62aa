#include "coordinator/team/team_members.h"

#include <algorithm>
#include <utility>

#include "problems/team/fingerprint.h"
#include "solver/base/status_macros.h"

namespace evenkeel::coordinator {

absl::StatusOr<TeamMembers> TeamMembers::Open(const problems::TeamKind& kind, v1::Scenario roster,
                                              const runtime::Records& records, uint64_t new_id) {
  TeamMembers members(kind);
  v1::TeamRecord& record = members.record_;
  record.set_id(new_id);
  const auto stored = records.find(runtime::kTeamKey);
  if (stored != records.end() && (!record.ParseFromString(stored->second) || record.id() == 0)) {
    return absl::DataLossError("the record of the team cannot be read");
  }
  // These two do not affect the workers, so changing them must not open an epoch.
  roster.clear_threads();
  roster.clear_time_limit();
  const uint64_t digest = problems::Fingerprint().AddMessage(roster).value();
  if (record.digest() != digest || record.members_size() < roster.agents_size()) {
    record.set_digest(digest);
    record.clear_members();
    for (const v1::Agent& agent : roster.agents()) record.add_members()->set_name(agent.name());
    members.OpenEpochAfter(record.epoch());
  }
  // The stored members beyond the roster are those that joined later.
  for (int joiner = roster.agents_size(); joiner < record.members_size(); ++joiner) {
    roster.add_agents()->set_name(record.members(joiner).name());
  }
  EK_ASSIGN_OR_RETURN(members.config_, problems::TeamConfig::From(std::move(roster)));
  return members;
}

absl::Status TeamMembers::Admit(const std::string& name) {
  if (!problems::IsOpen(*kind_, config_.roster)) {
    return absl::NotFoundError("it is not on the roster; add it there and restart the coordinator");
  }
  v1::Scenario roster = config_.roster;
  roster.add_agents()->set_name(name);
  EK_ASSIGN_OR_RETURN(config_, problems::TeamConfig::From(std::move(roster)));
  record_.add_members()->set_name(name);
  OpenEpochAfter(epoch());
  return absl::OkStatus();
}

void TeamMembers::Update(int agent, const v1::Envelope& envelope) {
  const v1::Report& report = envelope.report();
  v1::TeamRecord::Member& member = *record_.mutable_members(agent);
  const v1::TeamReport& state = report.team();
  // An agent enters only an epoch above its last, even if another team opened that one, as happens
  // when the coordinator has lost its store. So the team has to pass the agent's epoch.
  const bool ahead = state.team() == id() ? state.epoch() > epoch() : state.epoch() >= epoch();
  const bool replaced = member.incarnation() != 0 && member.incarnation() != envelope.incarnation();
  if (ahead || replaced) OpenEpochAfter(std::max(epoch(), state.epoch()));
  if (member.incarnation() == envelope.incarnation() && member.address() == report.address())
    return;
  member.set_incarnation(envelope.incarnation());
  member.set_address(report.address());
  ++directory_version_;
  changed_ = true;
}

void TeamMembers::OpenEpochAfter(uint32_t after) {
  record_.set_epoch(after + 1);
  changed_ = opened_ = true;
}

void TeamMembers::TakeWrites(std::vector<runtime::Record>& writes) {
  if (!std::exchange(changed_, false)) return;
  writes.push_back({runtime::kCoordinator, runtime::kTeamKey, record_.SerializeAsString()});
}

v1::TeamDirective::Directory TeamMembers::Directory() const {
  v1::TeamDirective::Directory directory;
  directory.set_epoch(epoch());
  directory.set_version(directory_version_);
  for (const auto& member : record_.members()) directory.add_addresses(member.address());
  return directory;
}

}  // namespace evenkeel::coordinator
