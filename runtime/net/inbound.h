// The server's side of the streams of envelopes: those that other processes have opened to this
// one. An agent process accepts them from its neighbours, and the coordinator from agent processes.
// runtime/net/outbound.h is the client's side.

#ifndef EVENKEEL_RUNTIME_NET_INBOUND_H_
#define EVENKEEL_RUNTIME_NET_INBOUND_H_

#include <memory>
#include <mutex>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"
#include "runtime/net/stream_authoriser.h"

namespace grpc {
class CallbackServerContext;
template <class Request, class Response>
class ServerBidiReactor;
}  // namespace grpc

namespace evenkeel::net {

// Passes what arrives to the HostLoop. It must outlive the gRPC server. Thread-safe.
class Inbound {
 public:
  static constexpr size_t kMaxStreams = 1 << 14;

  Inbound(Traffic traffic, HostLoop& loop, SharedLog& log)
      : traffic_(traffic), loop_(loop), log_(log) {}

  // Implements the RPC AgentService.Exchange or CoordinatorService.Attend.
  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Accept(grpc::CallbackServerContext& context);

  // Sends each envelope back on the stream on which its `to_session` was last heard, and drops it
  // if there is none. Only the loop's thread may call it.
  void Reply(std::vector<runtime::Outgoing>& sends);

 private:
  class Call;

  std::shared_ptr<Call> Find(StreamId stream);
  void Forget(StreamId stream);

  const Traffic traffic_;
  HostLoop& loop_;
  SharedLog& log_;
  std::mutex mutex_;
  absl::flat_hash_map<StreamId, std::shared_ptr<Call>> calls_;  // Guarded by mutex_.
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_INBOUND_H_
