#include "coordinator/team/team_roll.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "problems/team/fingerprint.h"
#include "runtime/machine/amounts.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kLongestTeamText = 1000;
// Leaves room for more epochs than a team could ever open.
constexpr uint32_t kHighestReportedEpoch = std::numeric_limits<uint32_t>::max() / 2;

}  // namespace

absl::StatusOr<TeamRoll> TeamRoll::Open(const problems::TeamKind& kind, v1::Scenario roster,
                                        const runtime::Records& records, uint64_t new_id) {
  TeamRoll roll(kind);
  v1::TeamRecord& record = roll.record_;
  record.set_id(new_id);
  const auto stored = records.find(runtime::kTeamKey);
  if (stored != records.end() && (!record.ParseFromString(stored->second) || record.id() == 0)) {
    return absl::DataLossError("the record of the team cannot be read");
  }
  // They bear on no worker.
  roster.clear_threads();
  roster.clear_time_limit();
  const uint64_t digest = problems::Fingerprint().Add(roster.SerializeAsString()).value();
  if (record.digest() != digest || record.members_size() < roster.agents_size()) {
    record.set_digest(digest);
    record.clear_members();
    for (const v1::Agent& agent : roster.agents()) record.add_members()->set_name(agent.name());
    roll.OpenEpoch(record.epoch());
  }
  for (int joiner = roster.agents_size(); joiner < record.members_size(); ++joiner) {
    roster.add_agents()->set_name(record.members(joiner).name());
  }
  EK_ASSIGN_OR_RETURN(roll.config_, problems::TeamConfig::From(std::move(roster)));
  roll.timing_ = roll.config_.timing();
  roll.seats_.resize(record.members_size());
  return roll;
}

absl::StatusOr<std::optional<int>> TeamRoll::Receive(const v1::Envelope& envelope, uint64_t session,
                                                     runtime::Time now) {
  const v1::Report& report = envelope.report();
  if (report.team().kind() != kind_->name) {
    return absl::FailedPreconditionError(
        absl::StrCat("its input is not for this cluster's problem, a ", kind_->name));
  }
  if (report.address().size() > kLongestTeamText || report.team().epoch() > kHighestReportedEpoch) {
    return absl::InvalidArgumentError("its report is malformed");
  }
  if (const std::optional<int> agent = Speaker(envelope.from(), envelope.session())) {
    if (report.clock() >= seats_[*agent].report.clock()) Take(*agent, envelope, now);
    return agent;
  }
  if (envelope.to_session() != session || runtime::Time(report.echo()) <= now - timing_.silence) {
    return std::nullopt;
  }
  if (!config_.Find(envelope.from())) EK_RETURN_IF_ERROR(Admit(envelope.from()));
  const int agent = config_.numbers.at(envelope.from());
  Seat& seat = seats_[agent];
  if (Silent(agent, now)) {
    seat = {.session = envelope.session()};
    Take(agent, envelope, now);
    return agent;
  }
  if (std::exchange(seat.rival, envelope.session()) != envelope.session()) seat.rival_since = now;
  // An incumbent that echoes a later time was alive together with the rival.
  if (runtime::Time(seat.report.echo()) <= seat.rival_since) return std::nullopt;
  return absl::AlreadyExistsError("another process is running under that name");
}

absl::Status TeamRoll::Admit(const std::string& name) {
  if (!problems::IsOpen(*kind_, config_.roster)) {
    return absl::NotFoundError("it is not on the roster; add it there and restart the coordinator");
  }
  v1::Scenario roster = config_.roster;
  roster.add_agents()->set_name(name);
  EK_ASSIGN_OR_RETURN(config_, problems::TeamConfig::From(std::move(roster)));
  record_.add_members()->set_name(name);
  seats_.emplace_back();
  OpenEpoch(epoch());
  return absl::OkStatus();
}

void TeamRoll::Take(int agent, const v1::Envelope& envelope, runtime::Time now) {
  const v1::Report& report = envelope.report();
  Seat& seat = seats_[agent];
  const v1::Counts& before = seat.report.counts();
  const v1::Counts& after = report.counts();
  counts_.set_messages(runtime::WrappingSum(
      counts_.messages(), runtime::WrappingDifference(after.messages(), before.messages())));
  counts_.set_bytes(runtime::WrappingSum(
      counts_.bytes(), runtime::WrappingDifference(after.bytes(), before.bytes())));
  seat.report = report;
  seat.heard = now;
  seat.disconnected = false;
  seat.trouble.clear();

  v1::TeamRecord::Member& member = *record_.mutable_members(agent);
  const v1::TeamReport& state = report.team();
  // An agent enters only a higher epoch than its last, whoever opened that.
  const bool ahead = state.team() == id() ? state.epoch() > epoch() : state.epoch() >= epoch();
  const bool replaced = member.incarnation() != 0 && member.incarnation() != envelope.incarnation();
  if (ahead || replaced) OpenEpoch(std::max(epoch(), state.epoch()));
  if (member.incarnation() == envelope.incarnation() && member.address() == report.address())
    return;
  member.set_incarnation(envelope.incarnation());
  member.set_address(report.address());
  ++directory_version_;
  changed_ = true;
}

void TeamRoll::OpenEpoch(uint32_t after) {
  record_.set_epoch(after + 1);
  changed_ = opened_ = true;
}

void TeamRoll::NoteTrouble(const v1::Envelope& envelope) {
  const std::optional<int> agent = config_.Find(envelope.from());
  if (agent && envelope.trouble().size() <= kLongestTeamText) {
    seats_[*agent].trouble = envelope.trouble();
  }
}

void TeamRoll::Disconnected(const std::string& name, uint64_t session) {
  if (const std::optional<int> agent = Speaker(name, session)) seats_[*agent].disconnected = true;
}

std::optional<std::string> TeamRoll::TakeChange() {
  if (!std::exchange(changed_, false)) return std::nullopt;
  return record_.SerializeAsString();
}

std::optional<int> TeamRoll::Speaker(const std::string& name, uint64_t session) const {
  const std::optional<int> agent = config_.Find(name);
  return agent && session != 0 && seats_[*agent].session == session ? agent : std::nullopt;
}

bool TeamRoll::Silent(int agent, runtime::Time now) const {
  return seats_[agent].disconnected || now - seats_[agent].heard >= timing_.silence;
}

bool TeamRoll::Briefed(int agent) const {
  const v1::TeamReport& state = seats_[agent].report.team();
  return state.briefed() && state.team() == id() && state.epoch() == epoch();
}

bool TeamRoll::AllHeard() const {
  return std::ranges::all_of(seats_, [](const Seat& seat) { return seat.session != 0; });
}

v1::TeamDirective::Directory TeamRoll::Directory() const {
  v1::TeamDirective::Directory directory;
  directory.set_epoch(epoch());
  directory.set_version(directory_version_);
  for (const auto& member : record_.members()) directory.add_addresses(member.address());
  return directory;
}

v1::ClusterStatus TeamRoll::Describe(runtime::Time now) const {
  v1::ClusterStatus status;
  for (int agent = 0; agent < config_.size(); ++agent) {
    const Seat& seat = seats_[agent];
    v1::MemberStatus& member = *status.add_members();
    member.set_name(config_.name(agent));
    member.set_address(record_.members(agent).address());
    member.set_trouble(seat.trouble);
    if (record_.members(agent).incarnation() == 0) {
      member.set_state(v1::MemberStatus::STATE_EXPECTED);
    } else if (Silent(agent, now)) {
      member.set_state(v1::MemberStatus::STATE_SILENT);
      if (seat.session != 0) member.set_silent_for(runtime::ToSeconds(now - seat.heard));
    } else {
      member.set_state(Briefed(agent) ? v1::MemberStatus::STATE_RUNNING
                                      : v1::MemberStatus::STATE_WAITING);
    }
    for (int index = 0; index < config_.graph.Degree(agent); ++index) {
      member.add_neighbours(config_.name(config_.graph.Neighbour(agent, index)));
    }
  }
  return status;
}

}  // namespace evenkeel::coordinator
