#include "faults/sim/team_checker.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "agent/team/team_agent.h"
#include "problems/disk_files.h"
#include "problems/team/epoch_records.h"
#include "solver/base/status_macros.h"

namespace evenkeel::sim {

absl::StatusOr<std::unique_ptr<TeamTrial>> TeamTrial::Make(const problems::TeamKind& kind,
                                                           const problems::Input& input) {
  auto trial = std::make_unique<TeamTrial>();
  EK_ASSIGN_OR_RETURN(trial->team_input, problems::TeamInput::From(kind, input));
  EK_RETURN_IF_ERROR(problems::LoadParts(input.scenario, trial->team_input.parts));
  EK_ASSIGN_OR_RETURN(trial->audit,
                      kind.audit(input, trial->team_input.parts, problems::DiskFiles()));
  return trial;
}

absl::Status TeamTrial::CheckPlan(const v1::FaultPlan& plan) const {
  const std::string subject = absl::StrCat("a ", team_input.kind->name);
  if (plan.has_period_seconds()) {
    return absl::InvalidArgumentError(absl::StrCat("period_seconds: ", subject, " has no periods"));
  }
  if (!plan.updates().empty()) {
    return absl::InvalidArgumentError(absl::StrCat("updates: ", subject, " takes none"));
  }
  for (int index = 0; index < plan.faults_size(); ++index) {
    const v1::Fault::Kind kind = plan.faults(index).kind();
    const bool release = kind == v1::Fault::KIND_RELEASE;
    if (!release &&
        (kind != v1::Fault::KIND_JOIN || problems::IsOpen(*team_input.kind, team_input.roster))) {
      continue;
    }
    return absl::InvalidArgumentError(
        absl::StrCat("fault ", index + 1, ": kind: ", subject,
                     release ? " has no holdings to release" : " admits only those on its roster"));
  }
  return absl::OkStatus();
}

TeamChecker::TeamChecker(const TeamTrial& trial)
    : trial_(trial), seats_(trial.team_input.parts.size()), stores_(seats_.size()) {
  for (const std::string& name : trial.team_input.Names()) numbers_.emplace(name, numbers_.size());
}

problems::Input TeamChecker::Roster(const std::vector<std::string>& joiners) const {
  problems::Input roster{.scenario = trial_.team_input.roster};
  roster.scenario.clear_agents();
  for (const v1::Agent& agent : trial_.team_input.roster.agents()) {
    if (std::ranges::count(joiners, agent.name()) == 0) *roster.scenario.add_agents() = agent;
  }
  return roster;
}

std::unique_ptr<runtime::Machine> TeamChecker::MakeAgent(const std::string& name,
                                                         const std::string& address,
                                                         uint64_t entropy,
                                                         const runtime::Records& records) const {
  return agent::MakeTeamAgent(
      {trial_.team_input.kind, trial_.team_input.parts[numbers_.at(name)], address, entropy},
      records);
}

void TeamChecker::Stored(const runtime::Record& write) {
  if (write.owner == runtime::kCoordinator) {
    if (write.key == runtime::kTeamKey) record_.ParseFromString(write.value.value_or(""));
    return;
  }
  const size_t agent = numbers_.at(write.owner);
  stored_ = true;
  if (write.key == runtime::kTeamKey) {
    seats_[agent].ParseFromString(write.value.value_or(""));
  } else if (const std::string key = write.key.substr(problems::kWorkPrefix.size()); write.value) {
    stores_[agent][key] = *write.value;
  } else {
    stores_[agent].erase(key);
  }
}

void TeamChecker::LostStore(const std::string& owner) {
  if (owner == runtime::kCoordinator) return;
  seats_[numbers_.at(owner)].Clear();
  stores_[numbers_.at(owner)].clear();
}

bool TeamChecker::InOneEpoch() const {
  // Agents that join out of turn get other numbers than the audit knows them by.
  return std::ranges::equal(record_.members(), trial_.team_input.roster.agents(), {},
                            &v1::TeamRecord::Member::name, &v1::Agent::name) &&
         std::ranges::all_of(seats_, [&](const v1::TeamSeatRecord& seat) {
           return seat.team() == record_.id() && seat.epoch() == record_.epoch();
         });
}

absl::Status TeamChecker::AfterEvent() {
  if (!std::exchange(stored_, false) || !InOneEpoch()) return absl::OkStatus();
  return trial_.audit->CheckStores(stores_);
}

absl::Status TeamChecker::Claimed(const v1::ClusterStatus& status) {
  if (!status.refusal().empty()) return absl::InternalError("refused: " + status.refusal());
  // While agents are yet to join, the result answers a smaller problem than the audit knows.
  if (std::cmp_not_equal(status.members_size(), seats_.size())) return absl::OkStatus();
  v1::Result result = status.result();
  result.clear_counts();
  if (std::exchange(checked_, result.SerializeAsString()) == checked_) return absl::OkStatus();
  return trial_.audit->CheckResult(status.result());
}

std::string TeamChecker::Unfinished(const v1::ClusterStatus& status) const {
  const v1::Result& result = status.result();
  if (result.status() == v1::STATUS_WORKING ||
      (result.status() == v1::STATUS_STOPPED && !trial_.audit->MayStop())) {
    return result.reason().empty() ? "it has stopped" : result.reason();
  }
  const bool whole = std::cmp_equal(status.members_size(), seats_.size()) &&
                     std::ranges::all_of(seats_, [&](const v1::TeamSeatRecord& seat) {
                       return seat.team() == record_.id() && seat.epoch() == status.epoch();
                     });
  return whole ? "" : "not every agent has entered its epoch";
}

}  // namespace evenkeel::sim
