// What the two ends of a stream of batches have in common. Include it only beside gRPC.
//
// The server speaks first, with an empty batch. That tells the client its format and its identity
// before any envelope is sent.

#ifndef EVENKEEL_RUNTIME_NET_STREAM_H_
#define EVENKEEL_RUNTIME_NET_STREAM_H_

#include <algorithm>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "runtime/net/gate.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"
#include "runtime/net/outbox.h"
#include "solver/base/check.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {

// `Reactor` is gRPC's, for a client or for a server. Reactions never wait for the disk: they only
// pass batches to the loop.
template <typename Reactor>
class Stream : public Reactor {
 public:
  // Moves from the envelopes. Safe on any thread, and after the stream has ended.
  void Send(std::vector<v1::Envelope>& envelopes) {
    const std::lock_guard lock(mutex_);
    for (v1::Envelope& envelope : envelopes) {
      if (!outbox_.Push(std::move(envelope))) log_.Complain("dropped an oversize message");
    }
    WriteNext();
  }

  void OnWriteDone(bool ok) final {
    const std::lock_guard lock(mutex_);
    // After a failure the read fails too, and that ends the stream.
    if (!ok) return;
    writing_ = false;
    WriteNext();
  }

  StreamId id() const { return id_; }

 protected:
  Stream(HostLoop& loop, SharedLog& log) : loop_(loop), log_(log), id_(loop.NewStream()) {}

  // Starts to write, to the party behind `gate`.
  void Open(Gate gate, bool greet) {
    const std::lock_guard lock(mutex_);
    gate_ = std::move(gate);
    if (!greet) return WriteNext();
    outgoing_.set_format(runtime::kMessageFormat);
    Write();
  }

  void Read() { this->StartRead(&incoming_); }
  const v1::Batch& incoming() const { return incoming_; }

  // Passes on what was read.
  absl::Status Accept() {
    {
      const std::lock_guard lock(mutex_);
      EK_CHECK(gate_.has_value());
      EK_RETURN_IF_ERROR(gate_->Check(incoming_));
    }
    delivered_ |= loop_.Deliver(id_, std::exchange(incoming_, {}));
    return absl::OkStatus();
  }

  // No write starts after this.
  void Close() {
    const std::lock_guard lock(mutex_);
    gate_.reset();
    if (delivered_) loop_.EndStream(id_);
  }

  HostLoop& loop() const { return loop_; }
  SharedLog& log() const { return log_; }

 private:
  void WriteNext() {
    while (gate_ && !writing_ && outbox_.Take(outgoing_)) {
      auto& envelopes = *outgoing_.mutable_envelopes();
      const auto misdirected = [&](const v1::Envelope& envelope) {
        if (gate_->SpeaksFor(envelope.to())) return false;
        log_.Complain(absl::StrCat("sending nothing to \"", envelope.to(),
                                   "\": the certificate at its address does not hold that name"));
        return true;
      };
      envelopes.erase(std::remove_if(envelopes.begin(), envelopes.end(), misdirected),
                      envelopes.end());
      if (!envelopes.empty()) Write();
    }
  }

  void Write() {
    writing_ = true;
    this->StartWrite(&outgoing_);
  }

  HostLoop& loop_;
  SharedLog& log_;
  const StreamId id_;

  // For the one read that is outstanding.
  v1::Batch incoming_;
  bool delivered_ = false;

  // Guards the rest.
  std::mutex mutex_;
  // There is one while the stream is open.
  std::optional<Gate> gate_;
  Outbox outbox_;
  v1::Batch outgoing_;
  bool writing_ = false;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_STREAM_H_
