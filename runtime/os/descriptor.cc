#include "runtime/os/descriptor.h"

#include <cerrno>
#include <system_error>

namespace evenkeel::runtime {

absl::Status SystemFailure(const char* verb, const std::string& what) {
  const std::string reason = std::generic_category().message(errno);
  return absl::UnavailableError(std::string("cannot ") + verb + " " + what + ": " + reason);
}

}  // namespace evenkeel::runtime
