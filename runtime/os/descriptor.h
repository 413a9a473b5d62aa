// An owning wrapper for a file descriptor, and an error for failed system calls. They are for the
// layers that carry out effects; a Machine does no I/O.

#ifndef EVENKEEL_RUNTIME_OS_DESCRIPTOR_H_
#define EVENKEEL_RUNTIME_OS_DESCRIPTOR_H_

#include <unistd.h>

#include <string>
#include <utility>

#include "absl/status/status.h"

namespace evenkeel::runtime {

// Closes its file descriptor when it is destroyed.
class Descriptor {
 public:
  // Takes the result of open() or a similar call. If that call failed, ok() is false.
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

// Returns Unavailable, with the text "cannot <verb> <what>: <reason>". The reason comes from errno,
// so call this straight after the system call that failed.
absl::Status SystemFailure(const char* verb, const std::string& what);

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_OS_DESCRIPTOR_H_
