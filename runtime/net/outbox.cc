#include "runtime/net/outbox.h"

#include <utility>

#include "runtime/machine/machine.h"
#include "runtime/net/transport.h"

namespace evenkeel::net {
namespace {

// More than an envelope's tag and length, and the batch's format, can take.
constexpr size_t kFramingBytes = 16;

}  // namespace

bool Outbox::Push(v1::Envelope envelope) {
  const size_t bytes = envelope.ByteSizeLong() + kFramingBytes;
  if (bytes > kMaxMessageBytes) return false;
  while (queue_.size() >= kMaxEnvelopes || bytes_ + bytes > kMaxBytes) Pop();
  queue_.push_back({std::move(envelope), bytes});
  bytes_ += bytes;
  return true;
}

bool Outbox::Take(v1::Batch& batch) {
  batch.Clear();
  batch.set_format(runtime::kMessageFormat);
  size_t bytes = 0;
  while (!queue_.empty() && batch.envelopes_size() < kMaxBatchEnvelopes &&
         (bytes == 0 || bytes + queue_.front().bytes <= kBatchBytes)) {
    bytes += queue_.front().bytes;
    *batch.add_envelopes() = std::move(queue_.front().envelope);
    Pop();
  }
  return bytes > 0;
}

void Outbox::Pop() {
  bytes_ -= queue_.front().bytes;
  queue_.pop_front();
}

}  // namespace evenkeel::net
