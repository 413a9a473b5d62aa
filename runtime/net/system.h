// What the services take from the operating system.

#ifndef EVENKEEL_RUNTIME_NET_SYSTEM_H_
#define EVENKEEL_RUNTIME_NET_SYSTEM_H_

#include <cstdint>

#include "runtime/machine/descriptor.h"
#include "runtime/machine/time.h"

namespace evenkeel::net {

// The time since the machine started. It counts a suspend, during which a lease runs out too.
runtime::Time Uptime();

runtime::WallTime WallClock();

uint64_t Entropy();

// Lets one thread sleep by that clock, and others wake it.
class Alarm {
 public:
  Alarm();

  // Returns at `time`, or once Ring has been called since it last returned. It may return early.
  void SleepUntil(runtime::Time time);
  void Ring();

 private:
  runtime::Descriptor bell_;
  runtime::Descriptor timer_;
  runtime::Time set_for_ = runtime::kNever;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_SYSTEM_H_
