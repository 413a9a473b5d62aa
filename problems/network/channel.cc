#include "problems/network/channel.h"

#include <algorithm>

namespace evenkeel::problems {

v1::NetworkNews NetworkChannel::Tell(int64_t phase, bool all) {
  v1::NetworkNews news;
  news.set_start(start_);
  news.set_phase(phase);
  *news.mutable_totals() = out_.Since(all ? confirmed_ : sent_, own().size());
  news.set_heard_start(peer_start_);
  news.set_heard_version(in_.version());
  sent_ = out_.version();
  return news;
}

bool NetworkChannel::Hear(const v1::NetworkNews& news) {
  // No run gets this far, and refusing such a phase keeps sums with it from overflowing.
  constexpr int64_t kLastPhase = int64_t{1} << 60;
  if (news.start() < peer_start_ || news.phase() > kLastPhase) return false;
  const bool restarted = news.start() > peer_start_;
  if (restarted) {
    peer_start_ = news.start();
    in_ = ReceivedTotals(own().size());
    phase_ = -1;
    confirmed_ = 0;
  }
  if (news.heard_start() == start_ && news.heard_version() <= out_.version()) {
    confirmed_ = std::max(confirmed_, news.heard_version());
  }
  in_.Apply(news.totals());
  if (in_.version() >= news.totals().version()) phase_ = std::max(phase_, news.phase());
  return restarted || news.again();
}

}  // namespace evenkeel::problems
