// Owns a file descriptor, for the layers that carry out effects.

#ifndef EVENKEEL_RUNTIME_MACHINE_DESCRIPTOR_H_
#define EVENKEEL_RUNTIME_MACHINE_DESCRIPTOR_H_

#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "absl/status/status.h"

namespace evenkeel::runtime {

class Descriptor {
 public:
  // Takes what open() and its kin return, a failure included.
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (ok()) close(number_);
  }

  bool ok() const { return number_ >= 0; }
  int get() const { return number_; }

 private:
  int number_;
};

// "cannot <verb> <what>: <the reason in errno>".
inline absl::Status SystemFailure(const char* verb, const std::string& what) {
  const std::string reason = std::generic_category().message(errno);
  return absl::UnavailableError(std::string("cannot ") + verb + " " + what + ": " + reason);
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_DESCRIPTOR_H_
