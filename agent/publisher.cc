#include "agent/publisher.h"

namespace evenkeel {

void Publisher::Follow(const QuantisedDevice& device, const Quanta& holding, Time lease_end,
                       Time now, std::vector<Publication>& setpoints) {
  if (device.Waits(holding)) {
    Withdraw(setpoints);
  } else if (now >= lease_end) {
    if (v1::Setpoint* setpoint = Publish({v1::SETPOINT_STATE_FALLBACK}, setpoints)) {
      Fill(setpoint->mutable_x(), device.fallback());
    }
  } else if (v1::Setpoint* setpoint =
                 Publish({v1::SETPOINT_STATE_RUNNING, holding, lease_end}, setpoints)) {
    Fill(setpoint->mutable_x(), device.Follow(holding).x);
    Fill(setpoint->mutable_fallback(), device.fallback());
  }
}

void Publisher::Withdraw(std::vector<Publication>& setpoints) { Publish({}, setpoints); }

v1::Setpoint* Publisher::Publish(Basis basis, std::vector<Publication>& setpoints) {
  if (last_ == basis) return nullptr;
  Publication& publication = setpoints.emplace_back();
  publication.setpoint.set_agent(name_);
  publication.setpoint.set_state(basis.state);
  publication.valid_until = basis.valid_until;
  last_ = std::move(basis);
  return &publication.setpoint;
}

}  // namespace evenkeel
