// The connection between two workers of a network that share links. Each direction carries a vector
// of running totals (see totals.h), and the phase that the sender has reached (see rounds.h).
// Messages may be lost, repeated or reordered, and either worker may restart.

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
  // `start` counts how often this worker has started, by which the peer notices a restart. `size`
  // is the length of both vectors.
  NetworkChannel(uint32_t start, size_t size) : start_(start), out_(size), in_(size) {}

  // Changes an entry of this worker's vector. The next Tell carries it.
  void Set(size_t index, double value) { out_.Set(index, value); }
  std::span<const double> own() const { return out_.values(); }
  // The peer's vector, which is complete up to phase(). That is -1 until anything has arrived.
  std::span<const double> heard() const { return in_.values(); }
  int64_t phase() const { return phase_; }

  // Returns the next message to send. It has the changes since the last message or, with `all`,
  // every change that the peer has not acknowledged.
  v1::NetworkNews Tell(int64_t phase, bool all);
  // Applies a message from the peer. Returns true if the peer has restarted or is waiting, in which
  // case the caller should send it Tell(phase, true).
  bool Hear(const v1::NetworkNews& news);

 private:
  uint32_t start_;
  SentTotals out_;
  // The newest version of `out_` that has been sent, and the newest that the peer has acknowledged.
  uint64_t sent_ = 0;
  uint64_t confirmed_ = 0;

  uint32_t peer_start_ = 0;
  ReceivedTotals in_;
  int64_t phase_ = -1;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_NETWORK_CHANNEL_H_
