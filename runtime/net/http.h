// The types with which a service describes its HTTP API as a table of routes. They are independent
// of the HTTP library, which only runtime/net/http_server.cc sees.

#ifndef EVENKEEL_RUNTIME_NET_HTTP_H_
#define EVENKEEL_RUNTIME_NET_HTTP_H_

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/machine/time.h"
#include "runtime/net/identity.h"

namespace evenkeel::net {

inline constexpr char kJsonType[] = "application/json";

enum class HttpMethod { kGet, kPost };

struct HttpRequest {
  Identity caller;
  std::multimap<std::string, std::string> query;
  std::string body;
};

// The source of a streamed answer, which goes on line by line until the client leaves.
class HttpFeed {
 public:
  virtual ~HttpFeed() = default;
  // Returns the next line, or nullopt if none comes within `wait`.
  virtual std::optional<std::string> Next(runtime::Duration wait) = 0;
};

struct HttpAnswer {
  std::string content_type = kJsonType;
  std::string body;
  // If set, the answer is streamed from it, and `body` is ignored.
  std::shared_ptr<HttpFeed> feed;
};

struct HttpRoute {
  // A GET must change nothing, since any web page can have a browser send one.
  HttpMethod method;
  std::string path;
  // Answers a request, and must itself check that the caller is authorised. It runs on the
  // connection's own thread, and may block.
  std::function<absl::StatusOr<HttpAnswer>(const HttpRequest&)> serve;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_H_
