// Work that is repeated, but seldom enough to leave a large cluster most of the time.

#ifndef EVENKEEL_FAULTS_CHAOS_CHORE_H_
#define EVENKEEL_FAULTS_CHAOS_CHORE_H_

#include <algorithm>

#include "runtime/net/system.h"

namespace evenkeel::chaos {

class Chore {
 public:
  explicit Chore(runtime::Duration rest) : rest_(rest) {}

  bool due() const { return net::Uptime() >= next_; }
  void Done(runtime::Time began) {
    const runtime::Time now = net::Uptime();
    next_ = now + std::clamp<runtime::Duration>(9 * (now - began), rest_, 20 * rest_);
  }

 private:
  runtime::Duration rest_;
  runtime::Time next_ = runtime::kLongAgo;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_CHORE_H_
