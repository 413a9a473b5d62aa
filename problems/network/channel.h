// What one worker of a network shares with another: a vector of running totals each way, and the
// phase that each has reached.

#ifndef EVENKEEL_PROBLEMS_NETWORK_CHANNEL_H_
#define EVENKEEL_PROBLEMS_NETWORK_CHANNEL_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "evenkeel/v1/network.pb.h"
#include "problems/team/totals.h"

namespace evenkeel::problems {

class NetworkChannel {
 public:
  // `start` is this worker's, and `size` the length of both vectors.
  NetworkChannel(uint32_t start, size_t size) : start_(start), out_(size), in_(size) {}

  void Set(size_t index, double value) { out_.Set(index, value); }
  std::span<const double> own() const { return out_.values(); }
  // The peer's vector as of phase(), which is -1 until anything has come.
  std::span<const double> heard() const { return in_.values(); }
  int64_t phase() const { return phase_; }

  // The changes since the last message, or with `all`, those that the peer has not confirmed.
  v1::NetworkNews Tell(int64_t phase, bool all);
  // Returns whether the peer is owed all that it lacks.
  bool Hear(const v1::NetworkNews& news);

 private:
  uint32_t start_;
  SentTotals out_;
  uint64_t sent_ = 0;
  uint64_t confirmed_ = 0;

  uint32_t peer_start_ = 0;
  ReceivedTotals in_;
  int64_t phase_ = -1;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_CHANNEL_H_
