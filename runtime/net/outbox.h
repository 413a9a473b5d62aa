// The queue of envelopes that wait to be written to one stream, and their packing into batches.

#ifndef EVENKEEL_RUNTIME_NET_OUTBOX_H_
#define EVENKEEL_RUNTIME_NET_OUTBOX_H_

#include <cstddef>
#include <deque>

#include "evenkeel/v1/protocol.pb.h"

namespace evenkeel::net {

inline constexpr int kMaxBatchEnvelopes = 4096;

// When the queue is full its oldest envelopes are dropped, which is safe because the protocol
// repeats what still matters. Not thread-safe.
class Outbox {
 public:
  static constexpr size_t kMaxEnvelopes = 1 << 15;
  static constexpr size_t kMaxBytes = 32 << 20;
  // A batch exceeds this size only if it consists of one larger envelope.
  static constexpr size_t kBatchBytes = 1 << 20;

  // Queues the envelope. Returns false, and drops it, if it is too large for any gRPC message.
  bool Push(v1::Envelope envelope);
  // Replaces `batch` with the oldest envelopes, and removes them. Returns false if there are none.
  bool Take(v1::Batch& batch);

  bool empty() const { return queue_.empty(); }

 private:
  struct Entry {
    v1::Envelope envelope;
    size_t bytes;
  };

  void Pop();

  std::deque<Entry> queue_;
  // The sum of the entries' `bytes`.
  size_t bytes_ = 0;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OUTBOX_H_
