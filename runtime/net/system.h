// The clocks, randomness and sleep that services take from the operating system. Machines never
// call these: they are given the results, which lets the simulator supply its own.

#ifndef EVENKEEL_RUNTIME_NET_SYSTEM_H_
#define EVENKEEL_RUNTIME_NET_SYSTEM_H_

#include <cstdint>

#include "runtime/machine/time.h"
#include "runtime/os/descriptor.h"

namespace evenkeel::net {

// Returns the time since the computer booted. It keeps counting while the computer is suspended,
// because a lease must run out during a suspension too.
runtime::Time Uptime();

runtime::WallTime WallClock();

// Returns 64 random bits from the kernel.
uint64_t Entropy();

// Lets one thread sleep until a time given by Uptime(), and other threads wake it.
class Alarm {
 public:
  Alarm();

  // Returns at `time`, or as soon as Wake has been called since it last returned. It may also
  // return early.
  void SleepUntil(runtime::Time time);
  void Wake();

 private:
  runtime::Descriptor event_;
  runtime::Descriptor timer_;
  // When `timer_` will fire, or kNever if it is not set.
  runtime::Time set_for_ = runtime::kNever;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_SYSTEM_H_
