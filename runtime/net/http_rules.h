// The HTTP server's rules that need no socket: the defence against requests that a web page has
// forged, and the mapping of errors to HTTP.

#ifndef EVENKEEL_RUNTIME_NET_HTTP_RULES_H_
#define EVENKEEL_RUNTIME_NET_HTTP_RULES_H_

#include <string>

#include "absl/status/status.h"
#include "runtime/net/address.h"

namespace evenkeel::net {

// The request headers that tell on whose behalf a browser is asking. An absent header is empty.
struct HttpHeaders {
  std::string host;
  std::string origin;
  // These two are Sec-Fetch-Site and Sec-Fetch-Dest.
  std::string site;
  std::string destination;
};

// Returns PermissionDenied for a request that a foreign web page may have made a browser send. That
// is a request from another origin, unless it only follows a link (cross-site request forgery).
// Without TLS it is also a request to a domain name, which the page's owner may have pointed at
// this machine (DNS rebinding).
absl::Status CheckNoWebPage(const HttpHeaders& headers, const Address& listen, bool tls);

// Whether the content type is JSON. A POST must have it, because a browser does not let a page post
// JSON to another origin without that server's consent.
bool IsJsonType(const std::string& content_type);

// Returns the HTTP status that corresponds to a gRPC code.
int HttpStatusOf(absl::StatusCode code);

// Returns the body of an error, such as {"code": "not_found", "error": "..."}.
std::string ErrorJson(const absl::Status& error);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_HTTP_RULES_H_
