#include "agent/service/setpoint_board.h"

#include <algorithm>

#include "runtime/net/system.h"

namespace evenkeel {

v1::Setpoint HandOver(const Publication& publication, Time now) {
  v1::Setpoint setpoint = publication.setpoint;
  if (publication.valid_until != kNever) {
    setpoint.set_valid_for(ToSeconds(std::max(publication.valid_until, now) - now));
  }
  if (publication.next_period != kNever) {
    setpoint.set_next_period_in(ToSeconds(publication.next_period - now));
  }
  return setpoint;
}

void SetpointBoard::Publish(const Publication& publication) {
  Post(publication.setpoint.agent(), [publication] { return HandOver(publication, Uptime()); });
}

}  // namespace evenkeel
