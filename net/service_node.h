// What an agent process and the coordinator have in common: a Host on its loop, behind a server.

#ifndef EVENKEEL_NET_SERVICE_NODE_H_
#define EVENKEEL_NET_SERVICE_NODE_H_

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "net/host_loop.h"
#include "net/inbound.h"
#include "net/log.h"
#include "net/server.h"
#include "wire/host.h"

namespace evenkeel {

// The destructor of a subclass must call Stop.
class ServiceNode : public Outlet {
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
  // `tend` is as in HostLoop::Hooks.
  void Run(std::vector<std::unique_ptr<Machine>> machines, Store& store,
           std::function<Time(Time)> tend = nullptr);
  void Stop();

  void Log(const LogLine& line) final { log_.Write(line); }

  SharedLog& log() { return log_; }
  HostLoop& loop() { return loop_; }
  Inbound& inbound() { return inbound_; }
  // Only on the loop's thread.
  Host& host() { return *host_; }

 private:
  SharedLog log_;
  HostLoop loop_;
  Inbound inbound_;
  std::shared_ptr<grpc::Service> service_;
  std::unique_ptr<Server> server_;
  std::unique_ptr<Host> host_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_NET_SERVICE_NODE_H_
