#include "faults/audits/inputs_audit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "agent/inputs/inputs.h"
#include "faults/audits/device_audit.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"

namespace evenkeel::faults {
namespace {

// How many of an agent's latest versions a setpoint or a status can still refer to.
constexpr size_t kVersionsKept = 256;

}  // namespace

InputsAudit::InputsAudit(const problems::Input& input) : input_(input) {
  for (const v1::Agent& agent : input.scenario.agents()) {
    histories_[agent.name()].agent = &agent;
    LostStore(agent.name());
  }
}

void InputsAudit::LostStore(const std::string& agent) {
  const auto found = histories_.find(agent);
  if (found != histories_.end()) found->second.versions.emplace_back();
}

void InputsAudit::LoseTrack(const std::string& agent) {
  const auto found = histories_.find(agent);
  if (found != histories_.end()) found->second.next_state.reset();
}

absl::Status InputsAudit::Apply(const runtime::Record& write) {
  const auto found = histories_.find(write.owner);
  if (found == histories_.end() || !write.value) return absl::OkStatus();
  History& history = found->second;
  if (v1::SeatRecord seat; write.key == runtime::kSeatKey && seat.ParseFromString(*write.value)) {
    history.terms = seat.assignment().terms();
  }
  if (write.key != runtime::kInputsKey) return absl::OkStatus();
  varied_ = true;
  Version next;
  const bool parsed = next.record.ParseFromString(*write.value);
  const auto stored = [&](const Version& version) {
    return version.record.period() == next.record.period() &&
           version.record.revision() == next.record.revision();
  };
  const v1::InputsRecord& last = history.versions.back().record;
  // Going back to a version that was stored before is allowed, since a commit that has failed is
  // made again from its first write.
  if (!parsed ||
      ((next.record.revision() < last.revision() || next.record.period() < last.period()) &&
       std::ranges::none_of(history.versions, stored))) {
    return absl::InternalError(
        absl::StrCat("not durable: ", Quoted(write.owner), " went back to earlier inputs"));
  }
  history.highest_revision = std::max(history.highest_revision, next.record.revision());
  history.versions.push_back(std::move(next));
  if (history.versions.size() > kVersionsKept) history.versions.pop_front();
  return absl::OkStatus();
}

absl::StatusOr<const InputsAudit::Version*> InputsAudit::Find(const std::string& agent,
                                                              int64_t period, uint64_t revision) {
  if (const auto found = histories_.find(agent); found != histories_.end()) {
    std::deque<Version>& versions = found->second.versions;
    const auto version = std::find_if(versions.rbegin(), versions.rend(), [&](const Version& one) {
      return one.record.period() == period && one.record.revision() == revision;
    });
    if (version != versions.rend()) return Build(found->second, *version);
  }
  return absl::InternalError(absl::StrCat("not durable: ", Quoted(agent), " has a plan for period ",
                                          period, " and revision ", revision,
                                          ", which it never stored"));
}

absl::StatusOr<const InputsAudit::Version*> InputsAudit::Latest(const std::string& agent) {
  History& history = histories_.at(agent);
  return Build(history, history.versions.back());
}

absl::StatusOr<const InputsAudit::Version*> InputsAudit::Build(const History& history,
                                                               Version& version) const {
  if (version.built) return &version;
  version.agent = *history.agent;
  if (version.record.has_calendar() || version.record.revision() > 0) {
    agent::Inputs inputs(*history.agent, std::nullopt,
                         {{runtime::kDeviceKey, history.agent->SerializeAsString()},
                          {runtime::kInputsKey, version.record.SerializeAsString()}});
    v1::Terms terms = history.terms;
    if (!version.record.has_calendar()) terms.clear_calendar();
    inputs.SetTerms(terms, version.record.period(), runtime::WallTime::max());
    EK_ASSIGN_OR_RETURN(agent::CurrentDevice current, inputs.Current());
    version.agent = std::move(current.agent);
  }
  EK_ASSIGN_OR_RETURN(version.device, devices::MakeDevice(version.agent, input_.problem.market));
  version.built = true;
  return &version;
}

absl::Status InputsAudit::Publish(const v1::Setpoint& setpoint, const Version& version) {
  History& history = histories_.at(setpoint.agent());
  const v1::Agent& changes = version.record.changes();
  const double state = AuditOf(changes).StoredState(changes);
  if (history.next_state && setpoint.period() == history.period + 1 &&
      setpoint.revision() == history.revision &&
      std::abs(state - *history.next_state) > 1e-9 * std::max(1.0, std::abs(state))) {
    return absl::InternalError(absl::StrCat("not within limits: ", Quoted(setpoint.agent()),
                                            " plans from a state of ", state,
                                            ", but its setpoint has led to ", *history.next_state));
  }
  // The state is of the instant at which `passed` of the period had gone by.
  const double hours = input_.problem.market.period_hours * (1 - version.record.passed());
  history.next_state =
      AuditOf(version.agent).NextState(version.agent, version.device, hours, setpoint.x(0));
  history.period = setpoint.period();
  history.revision = setpoint.revision();
  return absl::OkStatus();
}

absl::Status InputsAudit::Acknowledged(const v1::UpdateResponse& response) const {
  if (histories_.at(response.agent()).highest_revision >= response.revision()) {
    return absl::OkStatus();
  }
  return absl::InternalError(absl::StrCat("not durable: ", Quoted(response.agent()),
                                          " acknowledged an update that it has not stored"));
}

}  // namespace evenkeel::faults
