// HTTP as the services see it: a table of routes.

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

// The lines of an answer that has no end.
class HttpFeed {
 public:
  virtual ~HttpFeed() = default;
  // None if there is no news within `wait`.
  virtual std::optional<std::string> Next(runtime::Duration wait) = 0;
};

struct HttpAnswer {
  std::string content_type = kJsonType;
  std::string body;
  // In place of a body.
  std::shared_ptr<HttpFeed> feed;
};

struct HttpRoute {
  // A GET must change nothing, since any web page can have a browser send one.
  HttpMethod method;
  std::string path;
  // Checks the caller itself. It runs on a thread of its own, and may wait.
  std::function<absl::StatusOr<HttpAnswer>(const HttpRequest&)> serve;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_H_
