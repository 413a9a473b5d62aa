// What messages cost with no work behind them: a gRPC stream on loopback that echoes.

#ifndef EVENKEEL_TESTS_BENCH_BARE_STREAM_H_
#define EVENKEEL_TESTS_BENCH_BARE_STREAM_H_

#include <memory>

#include "evenkeel/v1/services.grpc.pb.h"
#include "grpcpp/channel.h"
#include "runtime/machine/machine.h"
#include "runtime/net/channel.h"
#include "runtime/net/server.h"
#include "solver/base/check.h"

namespace evenkeel {

class BareStream {
 public:
  // Each message carries this many doubles.
  explicit BareStream(int doubles = 0) {
    batch_.set_format(runtime::kMessageFormat);
    if (doubles > 0) batch_.add_envelopes()->mutable_report()->mutable_x()->Resize(doubles, 1);
    RoundTrip();
  }
  ~BareStream() { EK_CHECK(stream_->WritesDone() && stream_->Finish().ok()); }

  // Two messages.
  void RoundTrip() { EK_CHECK(stream_->Write(batch_) && stream_->Read(&batch_)); }

 private:
  // The synchronous interface, which has the fewest hand-overs between threads.
  class Echo : public v1::AgentService::Service {
    grpc::Status Exchange(grpc::ServerContext* /*context*/,
                          grpc::ServerReaderWriter<v1::Batch, v1::Batch>* stream) override {
      for (v1::Batch batch; stream->Read(&batch);) stream->Write(batch);
      return grpc::Status::OK;
    }
  };

  Echo echo_;
  const std::unique_ptr<net::Server> server_ =
      net::Server::Start({.host = "127.0.0.1"}, {}, {&echo_}).value();
  const std::unique_ptr<v1::AgentService::Stub> stub_ =
      v1::AgentService::NewStub(net::MakeChannel(server_->address(), {}, net::Claim::Member()));
  grpc::ClientContext context_;
  const std::unique_ptr<grpc::ClientReaderWriter<v1::Batch, v1::Batch>> stream_ =
      stub_->Exchange(&context_);
  v1::Batch batch_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_TESTS_BENCH_BARE_STREAM_H_
