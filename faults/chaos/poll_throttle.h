// Paces a repeated check, so that it leaves a large cluster most of the processor's time.

#ifndef EVENKEEL_FAULTS_CHAOS_POLL_THROTTLE_H_
#define EVENKEEL_FAULTS_CHAOS_POLL_THROTTLE_H_

#include <algorithm>

#include "runtime/net/system.h"

namespace evenkeel::chaos {

// After each check it pauses nine times as long as the check took, but for at least `rest` and at
// most twenty times that.
class PollThrottle {
 public:
  explicit PollThrottle(runtime::Duration rest) : rest_(rest) {}

  bool due() const { return net::Uptime() >= next_; }
  // Says that a check, which started at `began`, has just ended.
  void Done(runtime::Time began) {
    const runtime::Time now = net::Uptime();
    next_ = now + std::clamp<runtime::Duration>(9 * (now - began), rest_, 20 * rest_);
  }

 private:
  runtime::Duration rest_;
  runtime::Time next_ = runtime::kLongAgo;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_POLL_THROTTLE_H_
