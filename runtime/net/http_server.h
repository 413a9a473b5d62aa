// The server behind a service's HTTP port, which serves a table of routes (runtime/net/http.h).

#ifndef EVENKEEL_RUNTIME_NET_HTTP_SERVER_H_
#define EVENKEEL_RUNTIME_NET_HTTP_SERVER_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/net/address.h"
#include "runtime/net/http.h"
#include "runtime/net/tls.h"

namespace evenkeel::net {

// It admits the same parties as the gRPC Server does, and refuses requests from foreign web pages.
class HttpServer {
 public:
  static constexpr size_t kMaxBodyBytes = 1 << 20;
  static constexpr int kMaxConnections = 128;
  // Each streamed answer occupies a connection. This limit is lower than kMaxConnections, so that
  // watchers cannot shut out other calls.
  static constexpr int kMaxFeeds = 96;

  // Starts to serve, on threads of its own. It returns the errors of CheckMayListen.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const Address& listen,
                                                           const Security& security,
                                                           std::vector<HttpRoute> routes);
  // Ends the streamed answers, and waits for the other calls to finish.
  virtual ~HttpServer() = default;

  // Where it listens. If port 0 was asked for, this has the port that was chosen.
  virtual const Address& address() const = 0;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_SERVER_H_
