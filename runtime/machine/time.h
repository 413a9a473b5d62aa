// Time for the protocol: a reading of one process's steady clock. Readings of two processes are
// never compared. A machine is told the wall clock once, when it starts.

#ifndef EVENKEEL_RUNTIME_MACHINE_TIME_H_
#define EVENKEEL_RUNTIME_MACHINE_TIME_H_

#include <chrono>

#include "evenkeel/v1/protocol.pb.h"

namespace evenkeel::runtime {

using Duration = std::chrono::microseconds;
// Since any fixed instant, and above zero.
using Time = Duration;
// Since 1970.
using WallTime = Duration;

inline constexpr Time kNever = Time::max();
// Earlier than any reading, and safe to subtract from one.
inline constexpr Time kLongAgo = Time::min() / 2;

inline Duration FromSeconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}
inline double ToSeconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

// Every wait of the protocol. Of these only `lease` bears on safety.
struct Timing {
  static constexpr double kShortestHeartbeat = 0.5;

  explicit Timing(const v1::Terms& terms = {})
      : heartbeat(FromSeconds(terms.heartbeat() > 0 ? terms.heartbeat() : kShortestHeartbeat)),
        lease(FromSeconds(terms.release_after() / 2)) {}

  // How long a link may be quiet before it is probed.
  Duration heartbeat;
  // How long a setpoint outlasts the coordinator's last answer; zero for ever. It is half of
  // `release_after`, so one clock may run nearly twice as fast as another.
  Duration lease;
  // The gap between probes.
  Duration tick = heartbeat / 4;
  // A dozen probes go unanswered before a party counts as silent.
  Duration silence = heartbeat * 4;
  // The first wait before a question is repeated.
  Duration retry = heartbeat / 16;
};

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_TIME_H_
