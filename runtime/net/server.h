// The server's end of a connection.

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

// InvalidArgument for an address beyond loopback with neither TLS nor `insecure`, and Unavailable
// for one that is taken.
absl::Status CheckMayListen(const Address& listen, const Security& security);

// A gRPC server with health checking and reflection. Under TLS it admits only members.
class Server {
 public:
  // The services must outlive the server. Synchronous handlers share a bounded pool of threads, so
  // long-lived streams belong on the callback interface. It fails as CheckMayListen does.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const Address& listen,
                                                       const Security& security,
                                                       const std::vector<grpc::Service*>& services);
  ~Server();

  // With the chosen port in place of 0.
  const Address& address() const { return address_; }

  // What health checks are told. A new server is serving.
  void SetServing(bool serving);

  // Gives open calls a moment, cancels them, and returns when every reactor is done. The destructor
  // does the same.
  void Shutdown();

 private:
  Server(std::unique_ptr<grpc::Server> server, Address address);

  std::unique_ptr<grpc::Server> server_;
  Address address_;
};

// Who is calling. It takes time in proportion to the caller's names, so a stream should keep it.
Identity CallerIdentity(const grpc::ServerContextBase& context);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_SERVER_H_
