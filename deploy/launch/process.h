// Starts a child process, captures its output, and makes sure that it cannot outlive this program.

#ifndef EVENKEEL_DEPLOY_LAUNCH_PROCESS_H_
#define EVENKEEL_DEPLOY_LAUNCH_PROCESS_H_

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace evenkeel::launch {

// As in a shell, a process that a signal ended has this plus the signal as its exit status.
inline constexpr int kSignalBase = 128;

// The kernel kills the child when this program ends, even by SIGKILL. The child has a process group
// of its own, so Ctrl-C at a terminal reaches the parent alone. All methods are thread-safe.
class Process {
 public:
  // It is given each line of the child's standard error, on another thread.
  using LineHandler = std::function<void(const std::string&)>;

  // command[0] is a path, or a name to find on PATH. No shell is involved.
  static absl::StatusOr<std::unique_ptr<Process>> Start(const std::vector<std::string>& command,
                                                        LineHandler on_error_line = nullptr);
  // Kills the child if it still runs.
  ~Process();

  int pid() const;

  // Does nothing once the child has ended, so it never signals an unrelated process with the same
  // pid.
  void Signal(int signal);

  // Returns the exit status, or kSignalBase plus the signal that ended the child. Returns nullopt
  // if it is still running after the time-out.
  std::optional<int> Wait(absl::Duration timeout = absl::InfiniteDuration());

  // Sends SIGTERM, and SIGKILL after `grace`. It works on a paused child too, and returns as Wait
  // does.
  int Stop(absl::Duration grace);

  // Waits for the first line, on either stream, that contains `marker`, and returns what follows
  // the marker. If the child ends or the time runs out first, the error quotes its standard error.
  absl::StatusOr<std::string> AwaitLine(const std::string& marker, absl::Duration timeout);

  // These return the end of what the child wrote to each stream. At least the last mebibyte is
  // kept.
  std::string output() const;
  std::string errors() const;

 private:
  class Watcher;
  explicit Process(std::unique_ptr<Watcher> watcher);

  std::unique_ptr<Watcher> watcher_;
};

// Returns the path of the running program, so that it can start copies of itself.
absl::StatusOr<std::string> OwnProgram();

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_PROCESS_H_
