#include "faults/audits/setpoint_audit.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "faults/audits/device_audit.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"

namespace evenkeel::faults {

SetpointAudit::SetpointAudit(const problems::Input& input)
    : input_(input), last_(input.problem.names.size()) {
  const math::Problem& problem = input.problem;
  for (size_t agent = 0; agent < problem.names.size(); ++agent) {
    index_[problem.names[agent]] = static_cast<int>(agent);
  }
  // At the start no device has a setpoint, and their sum of 0 is above a negative cap.
  suspended_ = std::ranges::any_of(problem.total, [](double total) { return total < 0; });
}

absl::Status SetpointAudit::Publish(const v1::Setpoint& setpoint) {
  const auto found = index_.find(setpoint.agent());
  if (found == index_.end()) {
    return absl::InternalError(absl::StrCat("a setpoint for ", Quoted(setpoint.agent())));
  }
  return Publish(setpoint, input_.scenario.agents(found->second),
                 input_.problem.devices[found->second]);
}

absl::Status SetpointAudit::Publish(const v1::Setpoint& setpoint, const v1::Agent& agent,
                                    const math::Device& device) {
  EK_RETURN_IF_ERROR(CheckLimits(setpoint, agent, device));
  if (setpoint.state() == v1::SETPOINT_STATE_WAITING) SwitchOff(setpoint.agent());
  last_[index_.at(setpoint.agent())] = setpoint;
  first_period_ = std::max(first_period_, setpoint.period());
  const bool holds = IsCap() && !suspended_ && !total_updated_;
  return holds ? CheckCap(setpoint.uptime()) : absl::OkStatus();
}

void SetpointAudit::FollowTotal(int64_t first_period, const scenario::Forecast& total, bool rolls) {
  first_period_ = std::max(first_period_, first_period);
  total_.emplace(total);
  rolls_ = rolls;
}

void SetpointAudit::SwitchOff(const std::string& agent) {
  const int index = index_.at(agent);
  v1::Setpoint& last = last_[index];
  // If the device was supplying the pool, the others may now be above the cap through no fault.
  for (int period = 0; IsCap() && period < last.x_size(); ++period) {
    suspended_ |= input_.problem.devices[index].curves[period].weight * last.x(period) < 0;
  }
  last.Clear();
}

absl::Status SetpointAudit::CheckLimits(const v1::Setpoint& setpoint, const v1::Agent& agent,
                                        const math::Device& device) const {
  const math::Market& market = input_.problem.market;
  const std::vector<double> x(setpoint.x().begin(), setpoint.x().end());
  // Under a rolling cap a setpoint may stop early, and from there the device is to be off.
  const size_t covered = rolls_ && IsCap() ? x.size() : market.periods;
  std::vector<double> fallback = devices::Expand(agent.fallback(), market.periods, 0);
  math::Device shortened = device;
  if (covered < fallback.size()) {
    std::fill(fallback.begin() + static_cast<int>(covered), fallback.end(), 0.0);
    shortened.curves.resize(covered);
  }
  // In any state but these two, a setpoint must have no plan.
  bool holds = x.empty();
  if (setpoint.state() == v1::SETPOINT_STATE_FALLBACK) {
    holds = x.size() == covered && covered <= fallback.size() &&
            std::equal(x.begin(), x.end(), fallback.begin());
  }
  if (setpoint.state() == v1::SETPOINT_STATE_RUNNING) {
    holds = !x.empty() && CanFollow(agent, shortened, market, x) &&
            (setpoint.has_valid_for() ? std::ranges::equal(setpoint.fallback(), fallback)
                                      : setpoint.start().empty());
  }
  if (holds) return absl::OkStatus();
  return absl::InternalError(absl::StrCat("not within limits: ", Quoted(setpoint.agent()),
                                          " published [", absl::StrJoin(x, ", "), "]"));
}

std::optional<double> SetpointAudit::Use(size_t agent, int64_t period, double now) const {
  const v1::Setpoint& setpoint = last_[agent];
  const math::Device& device = input_.problem.devices[agent];
  const double weight = device.curves.front().weight;
  const int64_t index = period - setpoint.period();
  const bool planned = index < setpoint.x_size();
  if (!planned && rolls_ && math::PoolLimits(device, 0).low < 0) return std::nullopt;
  const double used = planned ? weight * setpoint.x(static_cast<int>(index)) : 0;
  if (!setpoint.has_valid_for()) return used;
  const int last = setpoint.fallback_size() - 1;
  const double fallback = weight * setpoint.fallback(std::min<int64_t>(index, last));
  // The device may go to its fallback before the next check.
  const bool valid = planned && now < setpoint.uptime() + setpoint.valid_for();
  if (used < 0 && rolls_ && !input_.scenario.has_release_after()) {
    return valid ? std::optional(used) : std::nullopt;
  }
  return valid ? std::max(used, fallback) : fallback;
}

absl::Status SetpointAudit::CheckCap(double now) const {
  const math::Problem& problem = input_.problem;
  for (int64_t period = first_period_; period < first_period_ + problem.market.periods; ++period) {
    double sum = 0;
    double magnitude = 0;
    for (size_t agent = 0; agent < last_.size(); ++agent) {
      const double used = Use(agent, period, now).value_or(-math::kInfinity);
      sum += used;
      magnitude += std::abs(used);
    }
    const double total = total_ ? total_->At(period) : problem.total[period];
    // The ledger forgives this much of a minimum: see runtime/machine/rounding.h.
    if (sum > total + 2e-9 * magnitude) {
      return absl::InternalError(
          absl::StrFormat("over the cap: the setpoints of period %d add up to %.12g, above %.12g",
                          period, sum, total));
    }
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::faults
