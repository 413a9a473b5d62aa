// The types of time that protocol code uses, and the protocol's time-outs.
//
// A Time is a reading of one process's steady clock. Readings of two processes are never compared,
// so their clocks need not be synchronised. The wall clock can jump, and so a machine is told it
// only once, when it starts.

#ifndef EVENKEEL_RUNTIME_MACHINE_TIME_H_
#define EVENKEEL_RUNTIME_MACHINE_TIME_H_

#include <chrono>

#include "evenkeel/v1/protocol.pb.h"

namespace evenkeel::runtime {

using Duration = std::chrono::microseconds;
// The time since an arbitrary fixed instant. A real reading is always above zero.
using Time = Duration;
// The time since 1970.
using WallTime = Duration;

// Later than any reading. It stands for "no deadline", and adding to it overflows.
inline constexpr Time kNever = Time::max();
// Earlier than any reading, and yet safe to subtract from one without overflow.
inline constexpr Time kLongAgo = Time::min() / 2;

inline Duration FromSeconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}
inline double ToSeconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

// The protocol's time-outs, which all follow from the cluster's terms. Only `lease` bears on
// safety; a bad value for any other can only slow the cluster down.
struct Timing {
  // In seconds. It also applies until the terms are known.
  static constexpr double kShortestHeartbeat = 0.5;

  explicit Timing(const v1::Terms& terms = {})
      : heartbeat(FromSeconds(terms.heartbeat() > 0 ? terms.heartbeat() : kShortestHeartbeat)),
        lease(FromSeconds(terms.release_after() / 2)) {}

  // How long a link may be quiet before it is probed.
  Duration heartbeat;
  // How long a setpoint stays valid after the coordinator's last answer, or zero if setpoints never
  // expire. It is half of `release_after`, so a silent agent's setpoint has expired before its
  // holding is given to others, even if one clock runs nearly twice as fast as another.
  Duration lease;
  // The interval between probes of a quiet link.
  Duration tick = heartbeat / 4;
  // How long a party may go unheard before it counts as silent. A dozen probes fit into this time.
  Duration silence = heartbeat * 4;
  // How long to wait for an answer before a request is first repeated.
  Duration retry = heartbeat / 16;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_TIME_H_
