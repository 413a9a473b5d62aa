// The base class of the two services, the agent process and the coordinator. It wires a Host and
// its HostLoop to a gRPC server, an optional HTTP server, the log and the metrics.

#ifndef EVENKEEL_RUNTIME_NET_SERVICE_NODE_H_
#define EVENKEEL_RUNTIME_NET_SERVICE_NODE_H_

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/update.pb.h"
#include "runtime/machine/host.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/http_server.h"
#include "runtime/net/inbound.h"
#include "runtime/net/log.h"
#include "runtime/net/metrics.h"
#include "runtime/net/server.h"

namespace evenkeel::net {

// A subclass calls Listen, perhaps ListenHttp, and then Run. Its destructor must call Stop, because
// the loop and the servers call into the subclass until then.
class ServiceNode : public runtime::EffectSink {
 public:
  // The address of the gRPC server.
  const Address& address() const { return server_->address(); }
  // Not OK once the process has to end. Thread-safe.
  absl::Status fatal() const { return loop_.fatal(); }

 protected:
  ServiceNode(Traffic inbound, LogSink sink)
      : log_(std::move(sink)), inbound_(inbound, loop_, log_) {}

  // Starts the gRPC server. What comes in is queued until Run.
  absl::Status Listen(const Address& address, const Security& security,
                      std::shared_ptr<grpc::Service> service);
  // Starts the HTTP server, with /v1/health and /metrics added to `routes`.
  absl::Status ListenHttp(const Address& address, const Security& security,
                          std::vector<HttpRoute> routes);
  // Starts to run the machines on the loop's thread, and returns. `after_run` is the hook of that
  // name in HostLoop::Hooks.
  void Run(std::vector<std::unique_ptr<runtime::Machine>> machines, runtime::Store& store,
           std::function<runtime::Time(runtime::Time)> after_run = nullptr);
  void Stop();

  // Runs `change`, a direct call to the machine `name`, on the loop's thread. Returns OK only once
  // the change is durable.
  //
  // If the store is already failing, the change is not made, and the error is a FailedPrecondition
  // that begins with `refusal`. If its commit fails, the change may yet take effect, and the error
  // is an Aborted that calls it `what`, as in "the update".
  absl::Status Change(const std::string& name, const std::string& what, const std::string& refusal,
                      const std::function<absl::Status(runtime::Time now)>& change);
  // Calls Change for an update, and returns the update's response.
  absl::StatusOr<v1::UpdateResponse> TakeUpdate(
      const std::string& name,
      const std::function<absl::StatusOr<v1::UpdateResponse>(runtime::Time now)>& update);
  // Returns a sentence that says that the machine `name` cannot write its store.
  static std::string StoreTrouble(const std::string& name, const absl::Status& store);

  // Adds the metrics that are particular to the subclass. It is called on any thread.
  virtual absl::Status AddMetrics(Metrics& metrics) = 0;

  void Log(const runtime::LogLine& line) final { log_.Write(line); }

  SharedLog& log() { return log_; }
  HostLoop& loop() { return loop_; }
  Inbound& inbound() { return inbound_; }
  // Only the loop's thread may use it.
  runtime::Host& host() { return *host_; }

 private:
  absl::StatusOr<HttpAnswer> Scrape(const HttpRequest& request);

  SharedLog log_;
  HostLoop loop_;
  Inbound inbound_;
  std::shared_ptr<grpc::Service> service_;
  std::unique_ptr<Server> server_;
  std::unique_ptr<HttpServer> http_;
  std::unique_ptr<MeteredStore> metered_;
  std::unique_ptr<runtime::Host> host_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_SERVICE_NODE_H_
