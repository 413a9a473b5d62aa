// Signals and inspects a running process, which may be a child or the first process of a container.

#ifndef EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_
#define EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_

#include <sys/resource.h>

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/os/descriptor.h"

namespace evenkeel::chaos {

// It holds a pidfd, so it never signals an unrelated process that has been given the same pid. That
// needs Linux 5.3.
class ProcessHandle {
 public:
  static absl::StatusOr<ProcessHandle> Open(int pid);

  bool running() const;
  void Signal(int signal) const;
  // Sends SIGKILL, and waits for the process to end.
  absl::Status Kill() const;
  // Waits until SIGSTOP has reached every thread, or the process has ended.
  absl::Status AwaitStopped() const;
  // Imitates a full disk by limiting the process's file size to zero. Pipes still work.
  absl::Status SetDiskFull(bool full);
  // Returns 0 once the process has ended.
  double ResidentMegabytes() const;
  // These return the path and the text of an entry in the process's folder under /proc.
  std::string Path(const std::string& entry) const;
  std::string Read(const std::string& entry) const;

 private:
  ProcessHandle(int pid, runtime::Descriptor descriptor);

  bool AwaitEnd(int milliseconds) const;
  bool Stopped() const;

  int pid_;
  runtime::Descriptor descriptor_;
  // While the disk is full, the limit to restore afterwards.
  std::optional<rlimit> saved_limit_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_
