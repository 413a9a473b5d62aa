#include "agent/device/setpoint_publisher.h"

#include <algorithm>
#include <chrono>

namespace evenkeel::agent {
namespace {

// A smaller correction of the clock is not worth a new setpoint.
constexpr runtime::Duration kLeastCorrection = std::chrono::milliseconds(100);

}  // namespace

size_t PeriodsWithSetpoint(const QuantisedDevice& device, const runtime::Amounts& holding,
                           const Ledger& ledger) {
  const int64_t falls_at = ledger.assignment().total_falls_at();
  const auto covered = static_cast<int64_t>(device.CoveredPeriods(holding));
  return falls_at == 0 ? covered
                       : std::clamp<int64_t>(falls_at - ledger.first_period(), 0, covered);
}

void SetpointPublisher::Publish(const QuantisedDevice& device, Basis basis,
                                const scenario::Timetable& timetable,
                                const runtime::ClusterClock& clock,
                                std::vector<runtime::Publication>& setpoints) {
  const auto first = static_cast<double>(basis.first_period);
  const runtime::Time next_period = timetable.rolls() ? clock.When(first + 1) : runtime::kNever;
  // A device without a setpoint need not hear of each change of its holding or of the price.
  if (basis.covered == 0) basis = {.first_period = basis.first_period};
  if (last_ == basis && !device_changed_ &&
      std::chrono::abs(next_period - next_period_) < kLeastCorrection) {
    return;
  }
  next_period_ = next_period;
  const bool runs = basis.reason.empty();
  const v1::SetpointState state = runs ? v1::SETPOINT_STATE_RUNNING : v1::SETPOINT_STATE_FALLBACK;
  runtime::Publication& publication =
      Append(basis.covered == 0 ? v1::SETPOINT_STATE_WAITING : state, setpoints);
  const Basis& last = *(last_ = std::move(basis));
  if (last.covered == 0) return;

  v1::Setpoint& setpoint = publication.setpoint;
  x_ = runs ? device.Follow(last.holding).x : device.fallback();
  x_.resize(last.covered);
  runtime::Fill(setpoint.mutable_x(), x_);
  runtime::Fill(setpoint.mutable_price(), last.price);
  setpoint.set_period(last.first_period);
  setpoint.set_revision(last.revision);
  setpoint.set_reason(last.reason);
  publication.valid_until = last.expiry;
  if (timetable.rolls()) {
    // The setpoint ends with its last period, unless it expires before that.
    const double end = first + static_cast<double>(last.covered);
    const bool expires = last.expiry < clock.When(end);
    if (!expires) publication.valid_until = clock.When(end);
    publication.next_period = next_period;
    setpoint.set_start(timetable.Text(first));
    setpoint.set_valid_until(timetable.Text(expires ? clock.Moment(last.expiry) : end));
    setpoint.set_period_seconds(timetable.period_seconds());
  }
  if (publication.valid_until == runtime::kNever) return;
  runtime::Fill(setpoint.mutable_fallback(), device.fallback());
  // Where the holding does not cover the device, it does not cover the fallback either.
  std::fill(setpoint.mutable_fallback()->begin() + static_cast<int>(last.covered),
            setpoint.mutable_fallback()->end(), 0.0);
}

void SetpointPublisher::Withdraw(std::vector<runtime::Publication>& setpoints) {
  if (last_ && state_ == v1::SETPOINT_STATE_WAITING) return;
  Append(v1::SETPOINT_STATE_WAITING, setpoints);
  const Basis nothing;
  last_ = nothing;
}

std::vector<double> SetpointPublisher::FollowedPlan(const QuantisedDevice& device,
                                                    const Ledger& ledger) const {
  if (last_ && last_->first_period == ledger.first_period()) return x_;
  // Nothing has been published for this horizon, as after a restart. The stored holding tells what
  // was published before the agent stopped.
  std::vector<double> x = device.Follow(ledger.holding()).x;
  x.resize(PeriodsWithSetpoint(device, ledger.holding(), ledger));
  return x;
}

runtime::Publication& SetpointPublisher::Append(v1::SetpointState state,
                                                std::vector<runtime::Publication>& setpoints) {
  device_changed_ = false;
  state_ = state;
  x_.clear();
  runtime::Publication& publication = setpoints.emplace_back();
  publication.setpoint.set_agent(name_);
  publication.setpoint.set_state(state);
  return publication;
}

}  // namespace evenkeel::agent
