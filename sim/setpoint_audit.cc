#include "sim/setpoint_audit.h"

#include <algorithm>
#include <cmath>
#include <variant>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/status_macros.h"
#include "formats/model.h"
#include "formats/text/unicode.h"

namespace evenkeel {
namespace {

// Written apart from Follow, which it checks.
bool KeepsCoupling(const Coupling& coupling, double hours, std::span<const double> x) {
  const auto within = [](double value, double low, double high, double size) {
    return value >= low - 1e-12 * size && value <= high + 1e-12 * size;
  };
  const auto* ramps = std::get_if<Ramps>(&coupling.kind);
  const auto* battery = std::get_if<Battery>(&coupling.kind);
  const auto* load = std::get_if<Deferrable>(&coupling.kind);
  double state = battery != nullptr ? battery->initial : 0;
  if (load != nullptr) state = load->delivered;
  if (ramps != nullptr) state = ramps->initial.value_or(x[0]);
  double size = std::abs(state);
  for (const double value : x) {
    size += std::abs(value) * std::max(1.0, hours);
    if (ramps != nullptr) {
      if (!within(value - state, -ramps->down, ramps->up, size)) return false;
      state = value;
    } else if (battery != nullptr) {
      state -= hours * (value > 0 ? value / battery->discharge_efficiency
                                  : value * battery->charge_efficiency);
      if (!within(state, 0, battery->capacity, size)) return false;
    } else if (load != nullptr) {
      state -= hours * value;
      if (!within(state, 0, load->energy, size)) return false;
    }
  }
  return true;
}

}  // namespace

bool CanFollow(const Device& device, const Market& market, std::span<const double> x) {
  if (x.size() != device.curves.size()) return false;
  for (size_t period = 0; period < x.size(); ++period) {
    const Curve& curve = device.curves[period];
    const bool within = x[period] >= curve.min && x[period] <= curve.max;
    if (!within) return false;
  }
  return device.coupling == nullptr || KeepsCoupling(*device.coupling, market.period_hours, x);
}

SetpointAudit::SetpointAudit(const Input& input)
    : input_(input), last_(input.problem.names.size()) {
  const Problem& problem = input.problem;
  for (size_t agent = 0; agent < problem.names.size(); ++agent) {
    index_[problem.names[agent]] = static_cast<int>(agent);
  }
  // Devices without setpoints are above a negative cap.
  suspended_ = std::ranges::min(problem.total) < 0;
}

absl::Status SetpointAudit::Publish(const v1::Setpoint& setpoint) {
  const auto found = index_.find(setpoint.agent());
  if (found == index_.end()) {
    return absl::InternalError(absl::StrCat("a setpoint for ", Quoted(setpoint.agent())));
  }
  EK_RETURN_IF_ERROR(CheckLimits(found->second, setpoint));
  if (setpoint.state() == v1::SETPOINT_STATE_WAITING) SwitchOff(setpoint.agent());
  last_[found->second] = setpoint;
  return IsCap() && !suspended_ ? CheckCap(setpoint.uptime()) : absl::OkStatus();
}

void SetpointAudit::SwitchOff(const std::string& agent) {
  const int index = index_.at(agent);
  v1::Setpoint& last = last_[index];
  for (int period = 0; IsCap() && period < last.x_size(); ++period) {
    suspended_ |= input_.problem.devices[index].curves[period].weight * last.x(period) < 0;
  }
  last.Clear();
}

absl::Status SetpointAudit::CheckLimits(int agent, const v1::Setpoint& setpoint) const {
  const std::vector<double> x(setpoint.x().begin(), setpoint.x().end());
  const auto is_fallback = [&](const auto& values) {
    return std::ranges::equal(
        values, Expand(input_.scenario.agents(agent).fallback(), input_.problem.market.periods, 0));
  };
  bool holds = x.empty();
  if (setpoint.state() == v1::SETPOINT_STATE_FALLBACK) holds = is_fallback(x);
  if (setpoint.state() == v1::SETPOINT_STATE_RUNNING) {
    holds = CanFollow(input_.problem.devices[agent], input_.problem.market, x) &&
            (!setpoint.has_valid_for() || is_fallback(setpoint.fallback()));
  }
  if (holds) return absl::OkStatus();
  return absl::InternalError(absl::StrCat("not within limits: ", Quoted(setpoint.agent()),
                                          " published [", absl::StrJoin(x, ", "), "]"));
}

absl::Status SetpointAudit::CheckCap(double now) const {
  const Problem& problem = input_.problem;
  for (int period = 0; period < problem.market.periods; ++period) {
    double sum = 0;
    double magnitude = 0;
    for (size_t agent = 0; agent < last_.size(); ++agent) {
      const v1::Setpoint& setpoint = last_[agent];
      if (setpoint.x().empty()) continue;
      const double weight = problem.devices[agent].curves[period].weight;
      double used = weight * setpoint.x(period);
      if (setpoint.has_valid_for()) {
        // The device may go to its fallback before the next check.
        const double fallback = weight * setpoint.fallback(period);
        used = now < setpoint.uptime() + setpoint.valid_for() ? std::max(used, fallback) : fallback;
      }
      sum += used;
      magnitude += std::abs(used);
    }
    // The ledger forgives this much of a minimum: see wire/rounding.h.
    if (sum > problem.total[period] + 2e-9 * magnitude) {
      return absl::InternalError(
          absl::StrFormat("over the cap: the setpoints of period %d add up to %.12g, above %.12g",
                          period, sum, problem.total[period]));
    }
  }
  return absl::OkStatus();
}

}  // namespace evenkeel
