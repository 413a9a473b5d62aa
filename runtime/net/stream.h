// The code that both ends of a stream of envelopes share. A stream is a bidirectional gRPC call
// whose messages are batches of envelopes. Include this header only in files that include gRPC.
//
// The server speaks first, with an empty batch called the greeting. That tells the client the
// server's format and identity before any envelope is sent.

#ifndef EVENKEEL_RUNTIME_NET_STREAM_H_
#define EVENKEEL_RUNTIME_NET_STREAM_H_

#include <algorithm>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"
#include "runtime/net/outbox.h"
#include "runtime/net/stream_authoriser.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {

// `Reactor` is gRPC's bidirectional reactor, for a client or for a server. Its callbacks must not
// block, so they never wait for the disk: they only pass batches to the HostLoop.
template <typename Reactor>
class Stream : public Reactor {
 public:
  // Queues the envelopes, moving from them. Any thread may call it, even after the stream has
  // ended.
  void Send(std::vector<v1::Envelope>& envelopes) {
    const std::lock_guard lock(mutex_);
    for (v1::Envelope& envelope : envelopes) {
      if (!outbox_.Push(std::move(envelope))) log_.WarnThrottled("dropped an oversize message");
    }
    WriteNext();
  }

  void OnWriteDone(bool ok) final {
    const std::lock_guard lock(mutex_);
    // After a failed write the read fails too, and that ends the stream.
    if (!ok) return;
    writing_ = false;
    WriteNext();
  }

  StreamId id() const { return id_; }

 protected:
  Stream(HostLoop& loop, SharedLog& log) : loop_(loop), log_(log), id_(loop.NewStream()) {}

  // Starts to write to the party that `authoriser` has identified, with the greeting if `greet` is
  // set.
  void Open(StreamAuthoriser authoriser, bool greet) {
    const std::lock_guard lock(mutex_);
    authoriser_ = std::move(authoriser);
    if (!greet) return WriteNext();
    outgoing_.set_format(runtime::kMessageFormat);
    Write();
  }

  void Read() { this->StartRead(&incoming_); }
  const v1::Batch& incoming() const { return incoming_; }

  // Checks the batch that was read, and passes it to the loop. The stream must end after an error.
  absl::Status Accept() {
    {
      const std::lock_guard lock(mutex_);
      EK_CHECK(authoriser_.has_value());
      EK_RETURN_IF_ERROR(authoriser_->Check(incoming_));
    }
    delivered_ |= loop_.Deliver(id_, std::exchange(incoming_, {}));
    return absl::OkStatus();
  }

  // Stops writing, and tells the loop that the stream has ended.
  void Close() {
    const std::lock_guard lock(mutex_);
    authoriser_.reset();
    if (delivered_) loop_.EndStream(id_);
  }

  HostLoop& loop() const { return loop_; }
  SharedLog& log() const { return log_; }

 private:
  // Starts a write if the stream is open and idle. Envelopes for a name that the other party does
  // not hold are dropped. The caller holds mutex_.
  void WriteNext() {
    while (authoriser_ && !writing_ && outbox_.Take(outgoing_)) {
      auto& envelopes = *outgoing_.mutable_envelopes();
      const auto misdirected = [&](const v1::Envelope& envelope) {
        if (authoriser_->SpeaksFor(envelope.to())) return false;
        log_.WarnThrottled(
            absl::StrCat("sending nothing to \"", envelope.to(),
                         "\": the certificate at its address does not hold that name"));
        return true;
      };
      envelopes.erase(std::remove_if(envelopes.begin(), envelopes.end(), misdirected),
                      envelopes.end());
      if (!envelopes.empty()) Write();
    }
  }

  // The caller holds mutex_.
  void Write() {
    // gRPC allows one outstanding write at a time.
    EK_CHECK(!writing_);
    writing_ = true;
    this->StartWrite(&outgoing_);
  }

  HostLoop& loop_;
  SharedLog& log_;
  const StreamId id_;

  // These need no mutex, since only one read is outstanding at a time.
  v1::Batch incoming_;
  bool delivered_ = false;

  std::mutex mutex_;
  // It has a value exactly while the stream is open.
  std::optional<StreamAuthoriser> authoriser_;  // Guarded by mutex_.
  Outbox outbox_;                               // Guarded by mutex_.
  v1::Batch outgoing_;                          // Guarded by mutex_.
  bool writing_ = false;                        // Guarded by mutex_.
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_STREAM_H_
