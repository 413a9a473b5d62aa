// The rules of the HTTP server that need no socket.

#ifndef EVENKEEL_RUNTIME_NET_HTTP_RULES_H_
#define EVENKEEL_RUNTIME_NET_HTTP_RULES_H_

#include <string>

#include "absl/status/status.h"
#include "runtime/net/address.h"

namespace evenkeel::net {

// Those of a request that tell where a browser got it from. Empty where one is absent.
struct HttpHeaders {
  std::string host;
  std::string origin;
  // Sec-Fetch-Site and Sec-Fetch-Dest.
  std::string site;
  std::string destination;
};

// PermissionDenied for what a web page may have had a browser send: a request from another origin
// that is more than a link, or, without TLS, one to a domain that the page's owner may have pointed
// at this machine.
absl::Status CheckNoWebPage(const HttpHeaders& headers, const Address& listen, bool tls);

// Only JSON is taken, which no web page can post elsewhere without the server's consent.
bool IsJsonType(const std::string& content_type);

// The status that goes with a gRPC code.
int HttpStatusOf(absl::StatusCode code);

// {"code": "not_found", "error": "..."}
std::string ErrorJson(const absl::Status& error);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_RULES_H_
