#include "runtime/net/inbound.h"

#include <string>
#include <utility>

#include "grpcpp/server_context.h"
#include "grpcpp/support/server_callback.h"
#include "runtime/net/channel.h"
#include "runtime/net/server.h"
#include "runtime/net/stream.h"

namespace evenkeel::net {

class Inbound::Call : public Stream<grpc::ServerBidiReactor<v1::Batch, v1::Batch>> {
 public:
  Call(Inbound& owner, const std::string& peer)
      : Stream(owner.loop_, owner.log_), owner_(owner), peer_(peer.substr(0, peer.rfind(':'))) {}

  void Begin(StreamAuthoriser authoriser) {
    if (const absl::Status role = authoriser.CheckRole(); !role.ok()) return End(role);
    Open(std::move(authoriser), /*greet=*/true);
    Read();
  }

  void End(const absl::Status& status) {
    if (!status.ok()) {
      log().WarnThrottled(absl::StrCat("refused a stream from ", peer_, ": ", status.message()));
    }
    Close();
    Finish(ToGrpc(status));
  }

  void OnReadDone(bool ok) override {
    // gRPC reports bytes that it cannot parse in the same way as the end of the stream.
    if (!ok) return End(absl::OkStatus());
    if (const absl::Status status = Accept(); !status.ok()) return End(status);
    Read();
  }

  void OnDone() override { owner_.Forget(id()); }

 private:
  Inbound& owner_;
  // The client's address without its port, so that repeated warnings are equal and get throttled.
  const std::string peer_;
};

grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Inbound::Accept(
    grpc::CallbackServerContext& context) {
  const auto call = std::make_shared<Call>(*this, context.peer());
  std::unique_lock lock(mutex_);
  const bool room = calls_.size() < kMaxStreams;
  calls_[call->id()] = call;
  lock.unlock();
  if (room) {
    call->Begin(StreamAuthoriser(CallerIdentity(context), traffic_));
  } else {
    call->End(absl::ResourceExhaustedError("the process has too many streams"));
  }
  return call.get();
}

void Inbound::Reply(std::vector<runtime::Outgoing>& sends) {
  absl::flat_hash_map<StreamId, std::vector<v1::Envelope>> by_stream;
  for (runtime::Outgoing& send : sends) {
    v1::Envelope& envelope = send.envelope;
    const Route back = {envelope.from(), envelope.to(), envelope.to_session()};
    if (const std::optional<StreamId> stream = loop_.routes().Find(back)) {
      by_stream[*stream].push_back(std::move(envelope));
    }
  }
  for (auto& [stream, envelopes] : by_stream) {
    if (const std::shared_ptr<Call> call = Find(stream)) call->Send(envelopes);
  }
}

std::shared_ptr<Inbound::Call> Inbound::Find(StreamId stream) {
  const std::lock_guard lock(mutex_);
  const auto found = calls_.find(stream);
  return found == calls_.end() ? nullptr : found->second;
}

void Inbound::Forget(StreamId stream) {
  const std::lock_guard lock(mutex_);
  calls_.erase(stream);
}

}  // namespace evenkeel::net
