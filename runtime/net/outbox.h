// The envelopes that wait for one stream.

#ifndef EVENKEEL_RUNTIME_NET_OUTBOX_H_
#define EVENKEEL_RUNTIME_NET_OUTBOX_H_

#include <cstddef>
#include <deque>

#include "evenkeel/v1/protocol.pb.h"

namespace evenkeel::net {

inline constexpr int kMaxBatchEnvelopes = 4096;

// When it is full the oldest envelopes go, since the protocol repeats what still matters. Not
// thread-safe.
class Outbox {
 public:
  static constexpr size_t kMaxEnvelopes = 1 << 15;
  static constexpr size_t kMaxBytes = 32 << 20;
  // A batch is larger only if one envelope is.
  static constexpr size_t kBatchBytes = 1 << 20;

  // False for an envelope that no batch could hold.
  bool Push(v1::Envelope envelope);
  // Replaces `batch` with the oldest envelopes. False if there are none.
  bool Take(v1::Batch& batch);

  bool empty() const { return queue_.empty(); }

 private:
  struct Entry {
    v1::Envelope envelope;
    size_t bytes;
  };

  void Pop();

  std::deque<Entry> queue_;
  size_t bytes_ = 0;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OUTBOX_H_
