// A hold on a running process, be it a child or the first process of a container.

#ifndef EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_
#define EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_

#include <sys/resource.h>

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/machine/descriptor.h"

namespace evenkeel::chaos {

// It never acts on a stranger that has inherited the id. Needs Linux 5.3.
class ProcessHandle {
 public:
  static absl::StatusOr<ProcessHandle> Open(int pid);

  bool running() const;
  void Signal(int signal) const;
  // SIGKILL, and waits for the end.
  absl::Status Kill() const;
  // Waits until SIGSTOP has reached every thread, or the process has ended.
  absl::Status AwaitStopped() const;
  // While the disk is full, the process cannot write to any file. Pipes still work.
  absl::Status SetDiskFull(bool full);
  // 0 once it has ended.
  double ResidentMegabytes() const;
  // Of an entry in its folder under /proc.
  std::string Path(const std::string& entry) const;
  std::string Read(const std::string& entry) const;

 private:
  ProcessHandle(int pid, runtime::Descriptor descriptor);

  bool AwaitEnd(int milliseconds) const;
  bool Stopped() const;

  int pid_;
  runtime::Descriptor descriptor_;
  // The limit to go back to, while the disk is full.
  std::optional<rlimit> room_;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_PROCESS_HANDLE_H_
