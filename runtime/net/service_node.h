// What an agent process and the coordinator have in common: a Host on its loop, behind a server.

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

// The destructor of a subclass must call Stop.
class ServiceNode : public runtime::Outlet {
 public:
  // Where it listens.
  const Address& address() const { return server_->address(); }
  // Not OK once the process has to end. Thread-safe.
  absl::Status fatal() const { return loop_.fatal(); }

 protected:
  ServiceNode(Traffic inbound, LogSink sink)
      : log_(std::move(sink)), inbound_(inbound, loop_, log_) {}

  // What comes in waits for Run.
  absl::Status Listen(const Address& address, const Security& security,
                      std::shared_ptr<grpc::Service> service);
  // The same for HTTP, with /v1/health and /metrics added.
  absl::Status ListenHttp(const Address& address, const Security& security,
                          std::vector<HttpRoute> routes);
  // `tend` is as in HostLoop::Hooks.
  void Run(std::vector<std::unique_ptr<runtime::Machine>> machines, runtime::Store& store,
           std::function<runtime::Time(runtime::Time)> tend = nullptr);
  void Stop();

  // Has the loop call `change`, which calls the machine `name`, and is OK only once that is
  // durable. Errors about the store call the change `what`, as in "the update", and begin with
  // `refusal` where it was not made.
  absl::Status Change(const std::string& name, const std::string& what, const std::string& refusal,
                      const std::function<absl::Status(runtime::Time now)>& change);
  // The same for a change that is an update.
  absl::StatusOr<v1::UpdateResponse> TakeUpdate(
      const std::string& name,
      const std::function<absl::StatusOr<v1::UpdateResponse>(runtime::Time now)>& update);
  static std::string StoreTrouble(const std::string& name, const absl::Status& store);

  // Those of its kind of service. On any thread.
  virtual absl::Status AddMetrics(Metrics& metrics) = 0;

  void Log(const runtime::LogLine& line) final { log_.Write(line); }

  SharedLog& log() { return log_; }
  HostLoop& loop() { return loop_; }
  Inbound& inbound() { return inbound_; }
  // Only on the loop's thread.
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
