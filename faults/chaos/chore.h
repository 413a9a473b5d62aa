// Work that is repeated, but seldom enough to leave a large cluster most of the time.

#ifndef EVENKEEL_FAULTS_CHAOS_CHORE_H_
#define EVENKEEL_FAULTS_CHAOS_CHORE_H_

#include <algorithm>

#include "runtime/net/system.h"

namespace evenkeel {

class Chore {
 public:
  explicit Chore(Duration rest) : rest_(rest) {}

  bool due() const { return Uptime() >= next_; }
  void Done(Time began) {
    const Time now = Uptime();
    next_ = now + std::clamp<Duration>(9 * (now - began), rest_, 20 * rest_);
  }

 private:
  Duration rest_;
  Time next_ = kLongAgo;
};

}  // namespace evenkeel

#endif  // EVENKEEL_FAULTS_CHAOS_CHORE_H_
