// The setpoints of all agent processes, as one stream in order of time.

#ifndef EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_
#define EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "runtime/machine/descriptor.h"

namespace evenkeel::chaos {

// Each process writes to a named pipe, which outlasts its lives, works on a full disk, and holds
// the writer up before it would lose a line.
class SetpointFeed {
 public:
  using Handler = std::function<absl::Status(const v1::Setpoint&)>;

  SetpointFeed() = default;
  SetpointFeed(const SetpointFeed&) = delete;
  SetpointFeed& operator=(const SetpointFeed&) = delete;
  // Removes the pipes.
  ~SetpointFeed();

  // Makes a pipe that any user may write to, so it belongs in a private folder.
  absl::Status Add(const std::filesystem::path& pipe);

  // Hands over what was published before `now`, which is an uptime that has passed. An agent
  // writes a setpoint before it sends anything that follows from it, so no effect overtakes its
  // cause. Ends with the first error, be it the handler's or a line that is no setpoint.
  absl::Status Drain(double now, const Handler& handler);

  // Drops the half of a line that a killed writer may have left. Call it after Drain.
  void WriterDied(const std::filesystem::path& pipe);

 private:
  struct Source {
    runtime::Descriptor pipe;
    std::string unfinished;
  };

  absl::Status Read(const std::filesystem::path& pipe, Source& source);

  std::map<std::filesystem::path, Source> sources_;
  std::vector<v1::Setpoint> held_;
  double drained_until_ = 0;
};

}  // namespace evenkeel::chaos

#endif  // EVENKEEL_FAULTS_CHAOS_SETPOINT_FEED_H_
