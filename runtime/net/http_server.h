// A service's HTTP port.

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

// It admits the same parties as a Server does, and no web page.
class HttpServer {
 public:
  static constexpr size_t kMaxBodyBytes = 1 << 20;
  static constexpr int kMaxConnections = 128;
  // Fewer, so that watchers cannot shut out other calls.
  static constexpr int kMaxFeeds = 96;

  // It fails as CheckMayListen does.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const Address& listen,
                                                           const Security& security,
                                                           std::vector<HttpRoute> routes);
  // Ends the feeds, and waits for the other calls.
  virtual ~HttpServer() = default;

  // With the chosen port in place of 0.
  virtual const Address& address() const = 0;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_SERVER_H_
