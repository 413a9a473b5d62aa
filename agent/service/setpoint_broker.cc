#include "agent/service/setpoint_broker.h"

#include <algorithm>

#include "runtime/net/system.h"

namespace evenkeel::agent {

v1::Setpoint SetpointForReader(const runtime::Publication& publication, runtime::Time now) {
  v1::Setpoint setpoint = publication.setpoint;
  if (publication.valid_until != runtime::kNever) {
    setpoint.set_valid_for(runtime::ToSeconds(std::max(publication.valid_until, now) - now));
  }
  if (publication.next_period != runtime::kNever) {
    setpoint.set_next_period_in(runtime::ToSeconds(publication.next_period - now));
  }
  return setpoint;
}

void SetpointBroker::Publish(const runtime::Publication& publication) {
  // The times are worked out at each reading, which may be long after this call.
  Post(publication.setpoint.agent(),
       [publication] { return SetpointForReader(publication, net::Uptime()); });
}

}  // namespace evenkeel::agent
