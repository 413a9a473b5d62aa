// `evenkeel health`: asks one process whether it is serving, as a container's health check does.

#include <cmath>
#include <memory>
#include <string>

#include "absl/time/time.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/security_flags.h"
#include "runtime/net/address.h"
#include "runtime/net/channel.h"
#include "solver/base/status_macros.h"

namespace evenkeel::cli {
namespace {

struct HealthFlags {
  std::string address;
  double timeout = 3;
  SecurityFlags security;
};

absl::StatusOr<Exit> Run(const HealthFlags& flags) {
  if (!std::isfinite(flags.timeout) || flags.timeout <= 0) {
    return absl::InvalidArgumentError("--timeout must be a positive number of seconds");
  }
  EK_ASSIGN_OR_RETURN(const net::Address address, net::ParseAddress(flags.address));
  EK_ASSIGN_OR_RETURN(const net::Security security, flags.security.Load());
  EK_RETURN_IF_ERROR(net::CheckHealth(address, security, absl::Seconds(flags.timeout)));
  EK_RETURN_IF_ERROR(Print("serving\n"));
  return Exit::kSuccess;
}

}  // namespace

Command HealthCommand() {
  auto flags = std::make_shared<HealthFlags>();
  return {
      .name = "health",
      .summary = "Ask whether a coordinator or an agent process is serving",
      .examples = {"evenkeel health 127.0.0.1:7400",
                   "evenkeel health 127.0.0.1:7400 --tls deploy/tls/operator"},
      .flags = {{"ADDRESS", "HOST:PORT of the process", &flags->address, true},
                {"--timeout", "Seconds to wait for the answer", &flags->timeout},
                flags->security.TlsFlag()},
      .run = [flags] { return Run(*flags); },
  };
}

}  // namespace evenkeel::cli
