// The current setpoints of a process's agents, and who is watching them.

#ifndef EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_
#define EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_

#include "runtime/machine/machine.h"
#include "runtime/net/board.h"

namespace evenkeel::agent {

// The setpoint as a reader is to get it at `now`.
v1::Setpoint HandOver(const runtime::Publication& publication, runtime::Time now);

// Its topics are the agents' names.
class SetpointBoard : public net::Board<v1::Setpoint> {
 public:
  void Publish(const runtime::Publication& publication);
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_SERVICE_SETPOINT_BOARD_H_
