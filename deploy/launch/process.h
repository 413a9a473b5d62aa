// A child process that cannot outlive its parent.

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
  // Is given each line of the child's standard error, on another thread.
  using LineHandler = std::function<void(const std::string&)>;

  // command[0] is a path, or a name to find on PATH. No shell is involved.
  static absl::StatusOr<std::unique_ptr<Process>> Start(const std::vector<std::string>& command,
                                                        LineHandler on_error_line = nullptr);
  // Kills the child if it still runs.
  ~Process();

  int pid() const;

  // Does nothing once the child has ended, so it never hits a stranger with the same id.
  void Signal(int signal);

  // The exit status, or 128 plus the signal that ended it. Nothing if it runs past the time-out.
  std::optional<int> Wait(absl::Duration timeout = absl::InfiniteDuration());

  // SIGTERM, then SIGKILL after `grace`. Works on a paused child too. Returns as Wait does.
  int Stop(absl::Duration grace);

  // The rest of the first line, on either stream, in which `marker` occurs. An error, quoting the
  // child's standard error, if it ends or the time runs out first.
  absl::StatusOr<std::string> AwaitLine(const std::string& marker, absl::Duration timeout);

  // The latest of what the child wrote to each stream: at least a mebibyte is kept.
  std::string output() const;
  std::string errors() const;

 private:
  class Watcher;
  explicit Process(std::unique_ptr<Watcher> watcher);

  std::unique_ptr<Watcher> watcher_;
};

// The path of the running program, for starting more of it.
absl::StatusOr<std::string> OwnProgram();

}  // namespace evenkeel::launch

#endif  // EVENKEEL_DEPLOY_LAUNCH_PROCESS_H_
