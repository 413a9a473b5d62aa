// Merges the setpoints of all agent processes into one stream in order of time, for the audit.

#ifndef EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_
#define EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/os/descriptor.h"

namespace evenkeel::chaos {

// Each process writes to a named pipe. A pipe outlasts restarts, works on a full disk, and blocks
// its writer rather than lose a line.
class SetpointFeed {
 public:
  using Handler = std::function<absl::Status(const v1::Setpoint&)>;

  SetpointFeed() = default;
  SetpointFeed(const SetpointFeed&) = delete;
  SetpointFeed& operator=(const SetpointFeed&) = delete;
  // Removes the pipes.
  ~SetpointFeed();

  // Makes a pipe and starts to read it. Any user may write to the pipe, so it belongs in a private
  // folder.
  absl::Status Add(const std::filesystem::path& pipe);

  // Gives `handler` the setpoints that were published up to `now`, an uptime in seconds that has
  // already passed. An agent writes a setpoint before it sends anything that follows from it, so no
  // effect is handed over before its cause. It stops at the first error, which is the handler's or
  // that of a line that is no setpoint.
  absl::Status Drain(double now, const Handler& handler);

  // Drops the incomplete line that a killed writer may have left. Call it after Drain.
  void WriterDied(const std::filesystem::path& pipe);

 private:
  struct Source {
    runtime::Descriptor pipe;
    std::string unfinished;
  };

  absl::Status Read(const std::filesystem::path& pipe, Source& source);

  std::map<std::filesystem::path, Source> sources_;
  // The setpoints that have been read, but are later than the last Drain's `now`.
  std::vector<v1::Setpoint> held_;
  double drained_until_ = 0;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_
