#include "runtime/net/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {
namespace {

constexpr size_t kMaxHostLength = 253;

using Resolved = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

absl::StatusOr<Resolved> Resolve(const Address& address, int flags = 0) {
  const addrinfo hints = {.ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(address.host.c_str(), absl::StrCat(address.port).c_str(), &hints, &found);
  if (error != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot resolve ", address.host, ": ", gai_strerror(error)));
  }
  return Resolved(found, freeaddrinfo);
}

uint32_t Ipv4(const addrinfo& entry) {
  return ntohl(reinterpret_cast<const sockaddr_in*>(entry.ai_addr)->sin_addr.s_addr);
}

const in6_addr* Ipv6(const addrinfo& entry) {
  return &reinterpret_cast<const sockaddr_in6*>(entry.ai_addr)->sin6_addr;
}

// Returns zero, or the errno of the failure.
int TryBind(const addrinfo& entry) {
  const int fd = socket(entry.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0) return errno;
  // gRPC sets this option too. Without it, the lingering connections of a server that has just
  // ended would make the port look taken.
  const int on = 1;
  setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  const int error = bind(fd, entry.ai_addr, entry.ai_addrlen) == 0 ? 0 : errno;
  close(fd);
  return error;
}

bool IsHostName(const std::string& host) {
  return !host.empty() && host.size() <= kMaxHostLength && std::ranges::all_of(host, [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_';
  });
}

bool IsIpv6(const std::string& host) {
  in6_addr parsed;
  return !absl::StrContains(host, '\0') && inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

}  // namespace

std::string Address::ToString() const {
  return absl::StrContains(host, ':') ? absl::StrCat("[", host, "]:", port)
                                      : absl::StrCat(host, ":", port);
}

absl::StatusOr<Address> ParseAddress(const std::string& text) {
  const auto refuse = [&](const char* rule) {
    return absl::InvalidArgumentError(
        absl::StrCat("address \"", absl::CHexEscape(text.substr(0, kMaxHostLength)), "\": ", rule));
  };
  const size_t colon = text.rfind(':');
  if (colon == std::string::npos) return refuse("must be HOST:PORT, such as 127.0.0.1:7400");

  Address address{.host = text.substr(0, colon)};
  const bool bracketed = address.host.starts_with('[') && address.host.ends_with(']');
  if (bracketed) address.host = address.host.substr(1, address.host.size() - 2);
  if (!(bracketed ? IsIpv6(address.host) : IsHostName(address.host))) {
    return refuse("the host must be a name, an IPv4 address, or an IPv6 address in brackets");
  }
  const std::string port = text.substr(colon + 1);
  if (!std::ranges::all_of(port, absl::ascii_isdigit) || !absl::SimpleAtoi(port, &address.port) ||
      address.port > kMaxPort) {
    return refuse("the port must be a number from 0 to 65535");
  }
  return address;
}

bool IsWildcard(const Address& address) {
  const absl::StatusOr<Resolved> resolved = Resolve(address, AI_NUMERICHOST);
  if (!resolved.ok()) return false;
  const addrinfo& entry = **resolved;
  return entry.ai_family == AF_INET ? Ipv4(entry) == INADDR_ANY
                                    : IN6_IS_ADDR_UNSPECIFIED(Ipv6(entry));
}

absl::StatusOr<bool> IsLoopback(const Address& address) {
  EK_ASSIGN_OR_RETURN(const Resolved resolved, Resolve(address));
  for (const addrinfo* entry = resolved.get(); entry != nullptr; entry = entry->ai_next) {
    const bool loopback = entry->ai_family == AF_INET
                              ? Ipv4(*entry) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET
                              : IN6_IS_ADDR_LOOPBACK(Ipv6(*entry));
    if (!loopback) return false;
  }
  return true;
}

absl::Status CheckFree(const Address& address) {
  EK_ASSIGN_OR_RETURN(const Resolved resolved, Resolve(address));
  const std::string failure = absl::StrCat("cannot listen on ", address.ToString(), ": ");
  // A name may have several addresses. It is enough to bind one, since IPv6 may be turned off, but
  // none may be in use by another server.
  bool bound = false;
  int error = 0;
  for (const addrinfo* entry = resolved.get(); entry != nullptr; entry = entry->ai_next) {
    error = TryBind(*entry);
    if (error == EADDRINUSE) return absl::UnavailableError(failure + "the port is in use");
    bound |= error == 0;
  }
  if (bound) return absl::OkStatus();
  return absl::UnavailableError(failure + std::generic_category().message(error));
}

}  // namespace evenkeel::net
