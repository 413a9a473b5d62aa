// The server's side of gRPC: listens with the project's limits and TLS rules, and identifies
// callers. runtime/net/channel.h is the other side.

#ifndef EVENKEEL_RUNTIME_NET_SERVER_H_
#define EVENKEEL_RUNTIME_NET_SERVER_H_

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/net/address.h"
#include "runtime/net/identity.h"
#include "runtime/net/tls.h"

namespace grpc {
class Server;
class ServerContextBase;
class Service;
}  // namespace grpc

namespace evenkeel::net {

// Returns InvalidArgument for an address beyond loopback if there is neither TLS nor `insecure`,
// and Unavailable for an address that cannot be bound.
absl::Status CheckMayListen(const Address& listen, const Security& security);

// A gRPC server with health checking and reflection. Under TLS it admits only the cluster's
// members.
class Server {
 public:
  // The services must outlive the server. Synchronous handlers share a bounded pool of threads, so
  // long-lived streams must use the callback interface. It returns the errors of CheckMayListen.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const Address& listen,
                                                       const Security& security,
                                                       const std::vector<grpc::Service*>& services);
  ~Server();

  // Where it listens. If port 0 was asked for, this has the port that was chosen.
  const Address& address() const { return address_; }

  // Sets the answer to health checks. A new server is serving.
  void SetServing(bool serving);

  // Gives open calls a moment, cancels them, and returns when every reactor is done. The destructor
  // does the same.
  void Shutdown();

 private:
  Server(std::unique_ptr<grpc::Server> server, Address address);

  std::unique_ptr<grpc::Server> server_;
  Address address_;
};

// Returns the caller's identity. That takes time in proportion to the number of names in its
// certificate, so a stream should call it once and keep the result.
Identity CallerIdentity(const grpc::ServerContextBase& context);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_SERVER_H_
