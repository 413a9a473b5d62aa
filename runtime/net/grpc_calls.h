// Adapters that offer a service's calls over gRPC. This header pulls in gRPC, which is slow to
// compile, so include it only in files that need gRPC anyway.
//
// A call is a method `absl::StatusOr<Response> (const Identity& caller, const Request&)`, which
// checks its caller itself. A call that streams returns a WatchPermit as its response.
// runtime/net/json_calls.h offers the same methods over HTTP.

#ifndef EVENKEEL_RUNTIME_NET_GRPC_CALLS_H_
#define EVENKEEL_RUNTIME_NET_GRPC_CALLS_H_

#include <utility>

#include "absl/status/statusor.h"
#include "grpcpp/support/server_callback.h"
#include "runtime/net/broker.h"
#include "runtime/net/channel.h"
#include "runtime/net/device_calls.h"
#include "runtime/net/server.h"

namespace evenkeel::net {

// Turns a call's answer into gRPC's, and marks an error as the server's own (see kRefusedKey).
template <typename Response>
grpc::Status Respond(grpc::ServerContext& context, absl::StatusOr<Response> answer,
                     Response* response) {
  if (!answer.ok()) {
    context.AddTrailingMetadata(kRefusedKey, "1");
    return ToGrpc(answer.status());
  }
  *response = *std::move(answer);
  return {};
}

// Streams a Broker's messages to one caller until that cancels, or ends the call at once if
// `permit` is an error. It deletes itself when the call is done.
template <typename Message>
class WatchReactor : public grpc::ServerWriteReactor<Message>, Broker<Message>::Watcher {
 public:
  explicit WatchReactor(const absl::StatusOr<WatchPermit<Message>>& permit)
      : broker_(permit.ok() ? permit->broker : nullptr) {
    if (permit.ok()) {
      broker_->Add(*this, permit->topics);
    } else {
      this->Finish(ToGrpc(permit.status()));
    }
  }

  void OnWriteDone(bool ok) override { ok ? broker_->Ready(*this) : OnCancel(); }
  void OnCancel() override {
    if (broker_ != nullptr && broker_->Remove(*this)) this->Finish(grpc::Status::CANCELLED);
  }
  void OnDone() override { delete this; }

 private:
  void Give(Message message) override {
    message_ = std::move(message);
    this->StartWrite(&message_);
  }

  Broker<Message>* const broker_;
  Message message_;
};

// Implements the DeviceCalls in a generated service whose WatchSetpoints uses gRPC's callback
// interface. The other methods are synchronous, because they may wait for the HostLoop and a
// callback must not block.
template <typename Generated>
class DeviceService : public Generated {
 public:
  explicit DeviceService(DeviceCalls calls) : calls_(std::move(calls)) {}

  using Generated::WatchSetpoints;
  grpc::ServerWriteReactor<v1::Setpoint>* WatchSetpoints(
      grpc::CallbackServerContext* context, const v1::WatchSetpointsRequest* request) override {
    return new WatchReactor<v1::Setpoint>(
        calls_.WatchSetpoints(CallerIdentity(*context), *request));
  }

  grpc::Status GetSetpoints(grpc::ServerContext* context, const v1::WatchSetpointsRequest* request,
                            v1::SetpointList* response) override {
    return Respond(*context, calls_.GetSetpoints(CallerIdentity(*context), *request), response);
  }

  grpc::Status Update(grpc::ServerContext* context, const v1::UpdateRequest* request,
                      v1::UpdateResponse* response) override {
    return Respond(*context, calls_.Update(CallerIdentity(*context), *request), response);
  }

  grpc::Status GetHorizon(grpc::ServerContext* context, const v1::HorizonRequest* request,
                          v1::CurrentHorizon* response) override {
    return Respond(*context, calls_.GetHorizon(CallerIdentity(*context), *request), response);
  }

 protected:
  const DeviceCalls calls_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_GRPC_CALLS_H_
