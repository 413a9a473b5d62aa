// Flags whose value is HOST:PORT.

#ifndef EVENKEEL_CLI_ADDRESS_FLAGS_H_
#define EVENKEEL_CLI_ADDRESS_FLAGS_H_

#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "cli/security_flags.h"
#include "runtime/net/address.h"
#include "runtime/net/operator_client.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {

// One such flag. `absent` is its value when it is not given. The object must outlive the Flag that
// it hands out.
class AddressFlag {
 public:
  AddressFlag(std::string name, net::Address absent)
      : name_(std::move(name)), absent_(std::move(absent)) {}

  static AddressFlag ForCoordinator(std::string name = "--coordinator") {
    return {std::move(name), {"127.0.0.1", net::kCoordinatorPort}};
  }
  static AddressFlag AnyLoopbackPort(std::string name) { return {std::move(name), {"127.0.0.1"}}; }

  Flag WithHelp(const std::string& help) {
    return Under(FlagGroup::kAddresses, {name_, help, &text_});
  }

  bool given() const { return !text_.empty(); }

  absl::StatusOr<net::Address> Read() const {
    if (!given()) return absent_;
    absl::StatusOr<net::Address> address = net::ParseAddress(text_);
    if (!address.ok()) return Within(name_, address.status());
    return address;
  }

  absl::StatusOr<std::optional<net::Address>> ReadIfGiven() const {
    if (!given()) return std::nullopt;
    return Read();
  }

  // As Read, for an address to connect to, whose port cannot be 0.
  absl::StatusOr<net::Address> ReadWithPort() const {
    EK_ASSIGN_OR_RETURN(net::Address address, Read());
    if (address.port == 0) return absl::InvalidArgumentError(name_ + ": the port cannot be 0");
    return address;
  }

 private:
  std::string name_;
  net::Address absent_;
  std::string text_;
};

inline constexpr char kCoordinatorHelp[] = "HOST:PORT of the coordinator (default 127.0.0.1:7400)";
inline constexpr char kHttpHelp[] =
    "Also serve HTTP at this HOST:PORT: the API, /metrics, and a coordinator's dashboard";

// --coordinator and --tls, for the commands that operate a running cluster.
struct OperatorFlags {
  AddressFlag coordinator = AddressFlag::ForCoordinator();
  SecurityFlags security;

  // The agent process at `process` where that is given, and otherwise the coordinator.
  absl::StatusOr<net::Endpoint> Server(const AddressFlag& process = {"", {}}) const {
    net::Endpoint server = {.coordinator = !process.given()};
    EK_ASSIGN_OR_RETURN(server.address, (process.given() ? process : coordinator).ReadWithPort());
    EK_ASSIGN_OR_RETURN(server.security, security.Load());
    return server;
  }

  absl::StatusOr<net::OperatorClient> Connect() const {
    EK_ASSIGN_OR_RETURN(net::Endpoint server, Server());
    return net::OperatorClient(std::move(server.address), std::move(server.security));
  }
};

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_ADDRESS_FLAGS_H_
