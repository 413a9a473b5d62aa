#include "sim/referee.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"

namespace evenkeel {

void Referee::Stored(const Record& write) {
  ledger_.Apply(write);
  stored_ = moved_ = true;
}

void Referee::LostStore(const std::string& owner) { ledger_.Replace(owner, {}); }

void Referee::AfterEvent(bool calm) {
  if (std::exchange(stored_, false)) Fail(ledger_.Check());
  if (!calm || !std::exchange(moved_, false) || !ledger_.Quiet()) return;
  Fail(ledger_.CheckSum());
  if (faultless_) CheckDescent();
}

void Referee::CheckDescent() {
  const Problem& problem = input_.problem;
  const double quantum = ledger_.ledger()->terms().quantum();
  Merit merit;
  for (size_t agent = 0; agent < problem.names.size(); ++agent) {
    const std::optional<Quanta> holding = ledger_.Holding(problem.names[agent]);
    if (!holding) continue;
    const absl::StatusOr<Device> device = AsItBids(input_, static_cast<int>(agent));
    if (!device.ok()) return;
    const std::vector<double> held = ToUnits(*holding, quantum);
    const Position position = Follow(*device, problem.market, held);
    merit.cost += position.cost;
    merit.missed += position.missed;
    for (size_t period = 0; period < held.size(); ++period) {
      const double lack = position.used[period] - held[period];
      merit.misfit += problem.market.sense == Sense::kAtMost ? std::max(lack, 0.0) : std::abs(lack);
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

bool Referee::Confirms(const v1::ClusterStatus& status) {
  if (!ledger_.Quiet()) return false;
  Fail(ledger_.CheckSum());
  const double quantum = status.quantum();
  for (int index = 0; index < status.result().agents_size(); ++index) {
    const v1::AgentPlan& plan = status.result().agents(index);
    const v1::MemberStatus& member = status.members(index);
    const v1::Setpoint& setpoint = setpoints_.Last(plan.name());
    const std::optional<Quanta> holding = ledger_.Holding(plan.name());
    const bool waits = member.state() == v1::MemberStatus::STATE_WAITING;
    if (!holding || !std::ranges::equal(ToUnits(*holding, quantum), member.holding()) ||
        (waits ? !setpoint.x().empty() : !std::ranges::equal(setpoint.x(), plan.x()))) {
      return false;
    }
  }
  if (status.result().status() == v1::STATUS_OPTIMAL) setpoints_.Rebalanced();
  return true;
}

}  // namespace evenkeel
