#include "runtime/net/outbox.h"

#include <utility>

#include "runtime/machine/machine.h"
#include "runtime/net/transport.h"
#include "solver/base/check.h"

namespace evenkeel::net {
namespace {

// An upper bound on the bytes taken by an envelope's tag and length and by the batch's format.
constexpr size_t kFramingBytes = 16;

// Push can always make room for an envelope that it accepts.
static_assert(size_t{kMaxMessageBytes} <= Outbox::kMaxBytes);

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
  EK_CHECK(!queue_.empty());
  bytes_ -= queue_.front().bytes;
  queue_.pop_front();
  EK_CHECK(queue_.empty() == (bytes_ == 0));
}

}  // namespace evenkeel::net
