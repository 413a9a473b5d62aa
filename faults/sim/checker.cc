#include "faults/sim/checker.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/terms.h"
#include "solver/base/status_macros.h"

namespace evenkeel::sim {

void Checker::Stored(const runtime::Record& write) {
  ledger_.Apply(write);
  Fail(inputs_.Apply(write));
  stored_ = moved_ = true;
  const v1::LedgerRecord* ledger = ledger_.ledger();
  if (write.key == runtime::kLedgerKey && ledger != nullptr && ledger->founded())
    FollowTotal(*ledger);
  // Descent is promised only while the inputs stay as they are.
  if (write.key == runtime::kInputsKey || (write.owner == runtime::kCoordinator && Varied()))
    merit_.reset();
}

void Checker::FollowTotal(const v1::LedgerRecord& ledger) {
  const bool updated = ledger.total_revision() != ledger_record_.total_revision() ||
                       (ledger.id() != ledger_record_.id() && ledger_record_.has_total_patch());
  if (updated) setpoints_.TotalUpdated();
  ledger_record_ = ledger;
  rolls_ = rolls_ || runtime::Rolls(ledger.terms());
  if (!rolls_ && !updated && total_.empty()) return;
  const scenario::Forecast total(input_.scenario.total(), 0, ledger_record_.total_patch(),
                                 scenario::Timetable(ledger.terms()).day());
  setpoints_.FollowTotal(ledger.first_period(), total, rolls_);
  total_ = total.Window(ledger.first_period(), input_.problem.market.periods);
}

void Checker::LostStore(const std::string& owner) {
  ledger_.Replace(owner, {});
  inputs_.LostStore(owner);
}

void Checker::Published(const v1::Setpoint& setpoint) {
  if (setpoint.x().empty() || !inputs_.varied()) {
    inputs_.LoseTrack(setpoint.agent());
    Fail(setpoints_.Publish(setpoint));
    return;
  }
  const auto version = inputs_.Find(setpoint.agent(), setpoint.period(), setpoint.revision());
  Fail(version.status());
  if (!version.ok()) return;
  Fail(setpoints_.Publish(setpoint, (*version)->agent, (*version)->device));
  Fail(inputs_.Publish(setpoint, **version));
}

void Checker::Acknowledged(const v1::UpdateResponse& response) {
  ++updates_;
  if (!response.agent().empty()) {
    Fail(inputs_.Acknowledged(response));
  } else if (ledger_record_.total_revision() < response.revision()) {
    Fail(absl::InternalError("not durable: a new total was acknowledged before it was stored"));
  }
}

absl::StatusOr<problems::Input> Checker::Compose(const VersionOf& version_of) const {
  problems::Input input = input_;
  if (!total_.empty()) input.problem.total = total_;
  input.problem.independent = false;
  for (int agent = 0; agent < input.scenario.agents_size(); ++agent) {
    EK_ASSIGN_OR_RETURN(const faults::InputsAudit::Version* version,
                        version_of(input.problem.names[agent]));
    if (version == nullptr) continue;
    *input.scenario.mutable_agents(agent) = version->agent;
    input.problem.devices[agent] = version->device;
  }
  return input;
}

void Checker::Claimed(const v1::ClusterStatus& status) {
  const v1::Status said = status.result().status();
  if (said == v1::STATUS_WORKING || said == v1::STATUS_STOPPED) return;
  if (!status.over_cap()) setpoints_.TotalTradedThrough();
  if (!Varied()) {
    Fail(results_.Check(status));
    return;
  }
  // The same claim is made again and again, and checking one means solving the problem.
  v1::Result result = status.result();
  result.clear_counts();
  std::string claim =
      absl::StrCat(status.period(), " ", status.total_revision(), " ", result.SerializeAsString());
  for (const v1::MemberStatus& member : status.members())
    absl::StrAppend(&claim, " ", member.revision());
  if (std::exchange(last_claim_, claim) == claim) return;
  const absl::StatusOr<problems::Input> input =
      Compose([&](const std::string& name) -> absl::StatusOr<const faults::InputsAudit::Version*> {
        const auto member = std::ranges::find(status.members(), name, &v1::MemberStatus::name);
        if (member == status.members().end() || !member->has_revision()) return nullptr;
        return inputs_.Find(name, status.period(), member->revision());
      });
  Fail(input.ok() ? faults::ResultAudit(*input, rolls_).Check(status) : input.status());
}

void Checker::AfterEvent(bool calm) {
  if (std::exchange(stored_, false)) Fail(ledger_.Check());
  if (!calm || !std::exchange(moved_, false) || !ledger_.Quiet()) return;
  Fail(ledger_.CheckSum());
  if (!faultless_) return;
  if (!Varied()) {
    CheckDescent(input_);
    return;
  }
  const absl::StatusOr<problems::Input> input =
      Compose([&](const std::string& name) -> absl::StatusOr<const faults::InputsAudit::Version*> {
        if (!ledger_.Holding(name)) return nullptr;
        EK_ASSIGN_OR_RETURN(const faults::InputsAudit::Version* version, inputs_.Latest(name));
        if (version->record.period() == ledger_record_.first_period()) return version;
        return absl::UnavailableError("the horizon is moving");
      });
  if (input.ok()) CheckDescent(*input);
}

void Checker::CheckDescent(const problems::Input& input) {
  const math::Problem& problem = input.problem;
  const double quantum = ledger_.ledger()->terms().quantum();
  Merit merit;
  for (size_t agent = 0; agent < problem.names.size(); ++agent) {
    const std::optional<runtime::Amounts> holding = ledger_.Holding(problem.names[agent]);
    if (!holding) continue;
    const absl::StatusOr<math::Device> device =
        faults::AsItBids(input, static_cast<int>(agent), rolls_);
    if (!device.ok()) return;
    const std::vector<double> held = runtime::ToUnits(*holding, quantum);
    const math::Position position = math::Follow(*device, problem.market, held);
    merit.cost += position.cost;
    merit.missed += position.missed;
    for (size_t period = 0; period < held.size(); ++period) {
      const double lack = position.used[period] - held[period];
      merit.misfit +=
          problem.market.sense == math::Sense::kAtMost ? std::max(lack, 0.0) : std::abs(lack);
      merit.size += std::abs(held[period]);
    }
  }
  const std::optional<Merit> last = std::exchange(merit_, merit);
  if (!last) return;
  const double rounding = 1e-9 * merit.size + static_cast<double>(problem.names.size()) * quantum;
  if (merit.misfit > last->misfit + rounding) {
    Fail(absl::InternalError(absl::StrFormat("not descending: the imbalance rose from %g to %g",
                                             last->misfit, merit.misfit)));
  } else if (merit.misfit >= last->misfit && merit.missed > last->missed * (1 + 1e-6) + rounding) {
    Fail(absl::InternalError(absl::StrFormat("not descending: missed goals rose from %g to %g",
                                             last->missed, merit.missed)));
  } else if (merit.misfit >= last->misfit && merit.missed >= last->missed &&
             merit.cost > last->cost + 1e-9 * std::max(1.0, std::abs(last->cost))) {
    Fail(absl::InternalError(absl::StrFormat("not descending: the cost rose from %.12g to %.12g",
                                             last->cost, merit.cost)));
  }
}

bool Checker::Confirms(const v1::ClusterStatus& status) {
  if (!ledger_.Quiet()) return false;
  Fail(ledger_.CheckSum());
  const double quantum = status.quantum();
  for (int index = 0; index < status.result().agents_size(); ++index) {
    const v1::AgentPlan& plan = status.result().agents(index);
    const v1::MemberStatus& member = status.members(index);
    const v1::Setpoint& setpoint = setpoints_.Last(plan.name());
    const std::optional<runtime::Amounts> holding = ledger_.Holding(plan.name());
    const bool waits = member.state() == v1::MemberStatus::STATE_WAITING;
    // With a rolling horizon and a cap, a setpoint ends before the first period that has a
    // shortfall.
    const bool whole = !rolls_ || status.result().status() == v1::STATUS_OPTIMAL;
    const int published = waits ? 0 : whole ? plan.x_size() : setpoint.x_size();
    const auto latest = inputs_.Latest(plan.name());
    if (!holding || !std::ranges::equal(runtime::ToUnits(*holding, quantum), member.holding()) ||
        !latest.ok() || (*latest)->record.revision() != member.revision() ||
        (*latest)->record.period() != status.period() ||
        !std::equal(setpoint.x().begin(), setpoint.x().end(), plan.x().begin(),
                    plan.x().begin() + published)) {
      return false;
    }
  }
  if (status.result().status() == v1::STATUS_OPTIMAL) setpoints_.Rebalanced();
  return true;
}

}  // namespace evenkeel::sim
