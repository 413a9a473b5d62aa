// The streams that others have opened to this process.

#ifndef EVENKEEL_RUNTIME_NET_INBOUND_H_
#define EVENKEEL_RUNTIME_NET_INBOUND_H_

#include <memory>
#include <mutex>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/net/gate.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"

namespace grpc {
class CallbackServerContext;
template <class Request, class Response>
class ServerBidiReactor;
}  // namespace grpc

namespace evenkeel::net {

// It must outlive the server. Thread-safe.
class Inbound {
 public:
  static constexpr size_t kMaxStreams = 1 << 14;

  Inbound(Traffic traffic, HostLoop& loop, SharedLog& log)
      : traffic_(traffic), loop_(loop), log_(log) {}

  // The handler of Exchange or of Attend.
  grpc::ServerBidiReactor<v1::Batch, v1::Batch>* Accept(grpc::CallbackServerContext& context);

  // Sends each envelope down the stream that its `to_session` came by, if there is one. Only on the
  // loop's thread.
  void Reply(std::vector<runtime::Outgoing>& sends);

 private:
  class Call;

  std::shared_ptr<Call> Find(StreamId stream);
  void Forget(StreamId stream);

  const Traffic traffic_;
  HostLoop& loop_;
  SharedLog& log_;
  std::mutex mutex_;
  absl::flat_hash_map<StreamId, std::shared_ptr<Call>> calls_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_INBOUND_H_
