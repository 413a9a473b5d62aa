#include "faults/chaos/process_handle.h"

#include <poll.h>
#include <sys/syscall.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "runtime/net/system.h"

namespace evenkeel::chaos {
namespace {

// It is long because a signal has to wait for a thread that is in the middle of an fsync.
constexpr std::chrono::milliseconds kSignalTimeout = std::chrono::seconds(30);

absl::Status Unresponsive(int pid) {
  return absl::UnavailableError(absl::StrCat("the process ", pid, " does not react to a signal"));
}

}  // namespace

absl::StatusOr<ProcessHandle> ProcessHandle::Open(int pid) {
  runtime::Descriptor descriptor(static_cast<int>(syscall(SYS_pidfd_open, pid, 0)));
  if (!descriptor.ok())
    return runtime::SystemFailure("take hold of the process", absl::StrCat(pid));
  return ProcessHandle(pid, std::move(descriptor));
}

ProcessHandle::ProcessHandle(int pid, runtime::Descriptor descriptor)
    : pid_(pid), descriptor_(std::move(descriptor)) {}

bool ProcessHandle::AwaitEnd(int milliseconds) const {
  pollfd end = {.fd = descriptor_.get(), .events = POLLIN};
  int ready = -1;
  while (ready < 0) ready = poll(&end, 1, milliseconds);
  return ready > 0;
}

bool ProcessHandle::running() const { return !AwaitEnd(0); }

void ProcessHandle::Signal(int signal) const {
  syscall(SYS_pidfd_send_signal, descriptor_.get(), signal, nullptr, 0);
}

absl::Status ProcessHandle::Kill() const {
  Signal(SIGKILL);
  return AwaitEnd(kSignalTimeout.count()) ? absl::OkStatus() : Unresponsive(pid_);
}

bool ProcessHandle::Stopped() const {
  std::error_code error;
  for (std::filesystem::directory_iterator thread(Path("task"), error), end; thread != end;
       thread.increment(error)) {
    // The state follows the thread's name, which is in parentheses and may hold any character.
    const std::string facts = Read("task" / thread->path().filename() / "stat");
    const size_t name_end = facts.rfind(") ");
    if (name_end != std::string::npos && facts[name_end + 2] != 'T') return false;
  }
  return true;
}

absl::Status ProcessHandle::AwaitStopped() const {
  const runtime::Time deadline = net::Uptime() + kSignalTimeout;
  while (running() && !Stopped()) {
    if (net::Uptime() > deadline) return Unresponsive(pid_);
    absl::SleepFor(absl::Microseconds(200));
  }
  return absl::OkStatus();
}

absl::Status ProcessHandle::SetDiskFull(bool full) {
  if (full == saved_limit_.has_value() || !running()) return absl::OkStatus();
  rlimit present = {};
  if (prlimit(pid_, RLIMIT_FSIZE, nullptr, &present) == 0) {
    const rlimit next = saved_limit_.value_or(rlimit{0, present.rlim_max});
    saved_limit_ = full ? std::optional(present) : std::nullopt;
    if (prlimit(pid_, RLIMIT_FSIZE, &next, nullptr) == 0) return absl::OkStatus();
  }
  return runtime::SystemFailure("limit the files of the process", absl::StrCat(pid_));
}

double ProcessHandle::ResidentMegabytes() const {
  double size = 0;
  double pages = 0;
  std::istringstream(Read("statm")) >> size >> pages;
  return running() ? pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6 : 0;
}

std::string ProcessHandle::Path(const std::string& entry) const {
  return absl::StrCat("/proc/", pid_, "/", entry);
}

std::string ProcessHandle::Read(const std::string& entry) const {
  std::ostringstream text;
  text << std::ifstream(Path(entry)).rdbuf();
  return text.str();
}

}  // namespace evenkeel::chaos
