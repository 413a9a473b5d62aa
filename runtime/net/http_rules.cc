#include "runtime/net/http_rules.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "formats/document/json_text.h"
#include "runtime/net/http.h"
#include "solver/base/unicode.h"

namespace evenkeel::net {
namespace {

// Whether the Host header is safe from DNS rebinding. Nobody on the internet controls an IP address
// used as a name, or a name without a dot, and the listening address is the operator's own choice.
bool IsLocalName(const std::string& host_header, const Address& listen) {
  if (host_header.starts_with('[')) return true;
  const std::string host = host_header.substr(0, host_header.find(':'));
  return !absl::StrContains(host, '.') ||
         host.find_first_not_of("0123456789.") == std::string::npos ||
         absl::EqualsIgnoreCase(host, listen.host);
}

}  // namespace

absl::Status CheckNoWebPage(const HttpHeaders& headers, const Address& listen, bool tls) {
  const std::string own = absl::StrCat(tls ? "https://" : "http://", headers.host);
  const bool embedded = headers.site.ends_with("-site") && headers.destination != "document";
  if (embedded || (!headers.origin.empty() && !absl::EqualsIgnoreCase(headers.origin, own))) {
    return absl::PermissionDeniedError("a web page of another origin may not call this server");
  }
  if (tls || IsLocalName(headers.host, listen)) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("without TLS this server does not answer to the domain ", Quoted(headers.host),
                   ", which a web page could have pointed here; call it by its IP address"));
}

bool IsJsonType(const std::string& content_type) {
  const std::string type = content_type.substr(0, content_type.find(';'));
  return absl::EqualsIgnoreCase(absl::StripAsciiWhitespace(type), kJsonType);
}

int HttpStatusOf(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kAborted:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

std::string ErrorJson(const absl::Status& error) {
  std::string json =
      absl::StrCat(R"({"code": ")", absl::AsciiStrToLower(absl::StatusCodeToString(error.code())),
                   R"(", "error": )");
  formats::AppendJsonString(Printable(std::string(error.message())), json);
  return json + "}\n";
}

}  // namespace evenkeel::net
