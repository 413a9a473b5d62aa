#include "cli/interrupt.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>

#include "solver/base/check.h"

namespace evenkeel::cli {
namespace {

std::atomic<bool> interrupted = false;
// Written by the handler and never read, so that it wakes every waiter, on any thread.
std::array<int, 2> wake_pipe = {-1, -1};

void OnSignal(int /*signal*/) {
  const int saved_errno = errno;
  interrupted = true;
  [[maybe_unused]] const ssize_t written = write(wake_pipe[1], "!", 1);
  errno = saved_errno;
}

void Catch(int signal, unsigned flags) {
  struct sigaction action = {};
  action.sa_handler = OnSignal;
  action.sa_flags = static_cast<int>(flags);
  EK_CHECK(sigaction(signal, &action, nullptr) == 0);
}

}  // namespace

void CatchInterrupts() {
  if (wake_pipe[0] >= 0) return;
  EK_CHECK(pipe2(wake_pipe.data(), O_CLOEXEC | O_NONBLOCK) == 0);
  Catch(SIGINT, SA_RESTART | SA_RESETHAND);
  Catch(SIGTERM, SA_RESTART);
}

bool Interrupted() { return interrupted; }

bool WaitForInterrupt(absl::Duration timeout) {
  while (!interrupted && timeout > absl::ZeroDuration()) {
    const absl::Duration slice = std::min(timeout, absl::Hours(1));
    const timespec wait = absl::ToTimespec(slice);
    pollfd wake = {.fd = wake_pipe[0], .events = POLLIN, .revents = 0};
    ppoll(&wake, 1, &wait, nullptr);
    timeout -= slice;
  }
  return interrupted;
}

}  // namespace evenkeel::cli
